/* name: Named :many */
SELECT name FROM racer
WHERE points >= sqlc.arg(min_points) AND (sqlc.narg('team') IS NULL OR team_id = sqlc.narg('team'))
  AND id IN (sqlc.slice('ids')) AND id IN (sqlc.arg(one), 2, 3)
ORDER BY id;

-- name: Embedded :many
SELECT racer.id, sqlc.embed(racer), sqlc.embed(t), 'x' AS tail
FROM racer LEFT JOIN team t ON t.id = racer.team_id WHERE racer.id IN (1, 4) ORDER BY racer.id;

-- name: Copy :copyfrom
INSERT INTO team (id, name) VALUES (?, ?);

-- name: Remove :execresult
DELETE FROM team WHERE id = ? AND name = sqlc.arg(name);
