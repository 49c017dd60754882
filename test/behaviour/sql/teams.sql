-- name: ClearRacers :exec
-- @allow missing-where each test starts afresh
DELETE FROM racer;

-- name: ClearTeams :exec
-- @allow missing-where each test starts afresh
DELETE FROM team;

-- name: AddTeam :exec
INSERT INTO team (id, name, motto) VALUES (:id, :name, :motto);

-- name: AddTeams :bulk
INSERT INTO team (id, name, motto) VALUES (:id, :name, :motto);

-- name: AddRacers :bulk
INSERT INTO racer (id, team_id, name, points) VALUES (:id, :teamId, :name, :points);

-- name: AddEach :batchexec
INSERT INTO team (id, name) VALUES (:id, :name);

-- name: GetEach :batchone
SELECT name FROM team WHERE id = :id;

-- name: RacersOfEach :batchmany
SELECT name FROM racer WHERE team_id = :teamId ORDER BY id;

-- name: GetTeam :one
SELECT id, name, motto FROM team WHERE id = :id;

-- name: RequireTeam :one!
SELECT id FROM team WHERE id >= :id;

-- name: CountTeams :value
SELECT count(*) FROM team;

-- name: TeamNames :column
SELECT name FROM team ORDER BY id;

-- name: Rename :execrows
UPDATE team SET name = :name, motto = :motto WHERE id = :id;

-- name: ByPosition :column
SELECT name FROM racer WHERE points > ? AND team_id = ? ORDER BY id LIMIT ?;

-- name: AtLeast :column
SELECT id FROM racer WHERE :min IS NULL OR points >= :min ORDER BY id;

-- name: Between :column
SELECT id FROM racer WHERE :n BETWEEN id AND points ORDER BY id;

-- name: Among :column
SELECT id FROM racer WHERE (id IN (:ids) OR team_id IN (:ids)) AND points >= :min ORDER BY id;

-- name: NotAmong :column
SELECT id FROM racer WHERE team_id NOT IN (:ids) ORDER BY id;

-- name: ByPairs :column
SELECT id FROM racer WHERE (team_id, name) IN (:pairs) ORDER BY id;

-- name: Search :many
-- @choice sort best: points DESC
-- @choice sort name: name ASC
SELECT name FROM racer WHERE 1 = 1
  /* @if minPoints */ AND points >= :minPoints /* @end */
  /* @if teamIds */ AND team_id IN (:teamIds) /* @end */
  /* @if signed */ AND team_id IS NOT NULL /* @end */
ORDER BY :sort;

-- name: StreamTeams :stream
SELECT id, name FROM team WHERE id >= :first ORDER BY id;

-- name: PageRacers :page
SELECT id FROM racer WHERE points >= :min ORDER BY id;

-- name: TeamsById :keyed
SELECT id, name FROM team ORDER BY id;

-- name: PointsByName :keyed
-- @value points
SELECT name, points FROM racer ORDER BY id;

-- name: OnePerTeam :keyed
SELECT team_id, name FROM racer;

-- name: RacersByTeam :grouped
-- @key team_id
SELECT name, team_id FROM racer ORDER BY id;

-- name: AsTuples :many
-- @tuples
SELECT id, motto FROM team ORDER BY id;

-- name: Found :multi
INSERT INTO team (id, name) VALUES (:id, :name);
INSERT INTO racer (id, team_id, name, points) VALUES (:racerId, :id, :name, 0);
SELECT name FROM racer WHERE team_id = :id;

-- name: AddFile :exec
INSERT INTO attachment (id, body, note) VALUES (:id, :body, :note);

-- name: GetFile :one!
-- @lob body
SELECT note, body FROM attachment WHERE id = :id;

-- name: Literal :one
SELECT 'Łódź 港 🚢 it''s :not a marker? -- nor a comment' AS words, '' AS blank;

-- name: PageNames :page
-- @tuples
WITH known AS (SELECT id, name FROM team)
SELECT t.name, r.name FROM known t JOIN racer r ON r.team_id = t.id ORDER BY r.id;

-- name: PageJoined :page
-- @tuples
SELECT * FROM team t JOIN racer r ON r.team_id = t.id ORDER BY r.id;

-- name: OneEntrant :one!
-- @result entrant
SELECT id, name FROM team WHERE id = :id;

-- name: PageEntrants :page
-- @result entrant
SELECT id, name FROM racer ORDER BY id;
