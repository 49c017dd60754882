-- name: RecordVisit :exec
INSERT INTO visit (pet_id, seen_at, reason, fee) VALUES (:petId, :seenAt, :reason, :fee);

-- name: MarkPaid :execrows
-- Settles the open bills of these pets, and says how many there were.
UPDATE visit SET paid = true WHERE pet_id IN (:petIds) AND NOT paid;
