-- name: AddSample :exec
INSERT INTO sample VALUES (:whole?, :big?, :ratio?, :price?, :flag?, :tiny?, :bit?, :day?, :clock?, :stamp?,
  :instant?, :words?, :story?, :uid?, :page?, :bytes?, :doc?, :cash?, :loose?);

-- name: TakeSample :one!
-- @allow untyped-column the column has no declared type
DELETE FROM sample RETURNING *;

-- name: AddTeam :exec
INSERT INTO team (id, name, motto, size) VALUES (:id?, :name, :motto?, :size?);

-- name: AddTeams :bulk
INSERT INTO team (name) VALUES (:name);

-- name: AddTeamOnce :execlastid
INSERT OR IGNORE INTO team (name) VALUES (:name);

-- name: AddRacer :exec
INSERT INTO racer (team_id, points) VALUES (:teamId, :points);

-- name: RemoveTeam :execrows
DELETE FROM team WHERE id = :id;

-- name: ClearName :exec
UPDATE team SET name = motto;

-- name: Names :column
SELECT name FROM team ORDER BY id;

-- name: AllTeams :many
SELECT * FROM team;

-- name: TeamsWithPoints :many
SELECT t.*, r.points FROM team t LEFT JOIN racer r ON r.team_id = t.id;

-- name: EachTeam :stream
SELECT id, name FROM team ORDER BY id;

-- name: NamesIn :column
SELECT name FROM team WHERE (id IN (:ids) OR size IN (:ids)) AND name <> :except ORDER BY id LIMIT :limit;

-- name: Found :multi
INSERT INTO team (name) VALUES (:name) RETURNING id;
INSERT INTO racer (team_id, points) VALUES (last_insert_rowid(), :points);
SELECT count(*) AS racers FROM racer;

-- name: AddExact :one
-- @allow untyped-column ANY holds anything
INSERT INTO exact (n, label, anything) VALUES (:n, :label, :anything) RETURNING *;

-- name: AddNote :exec
INSERT INTO note (title, body) VALUES (:title, :body);

-- name: SearchNotes :many
SELECT rowid, title, highlight(note, 1, '[', ']') AS marked, rank FROM note WHERE note MATCH :words ORDER BY rank;

-- name: TeamsAsJson :value
SELECT json_group_array(json_object('id', id, 'motto', motto)) FROM team;

-- name: Tags :column
-- @column value TEXT NOT NULL
SELECT value FROM sample, json_each(sample.doc, :path);

-- name: Odd :one!
INSERT INTO odd VALUES (1, 2, 3, 4, 5, 6) RETURNING *;

-- name: Literals :one
-- the team's best /* was :old */
SELECT '{"a":b} 12:30 what? `x` a\' AS "what?", 'Łódź 港 🚢' AS [a:b], '' AS `a--b`, nullif(1, 1) AS none,
  CAST(:año AS TEXT) AS "from";

-- name: Arithmetic :one
SELECT CAST(:n AS INTEGER) / 2 AS half, 1 / 0 AS undefined, count(*), sum(points), avg(points) FROM racer;
