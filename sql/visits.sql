-- name: RecordVisit :exec
INSERT INTO visit (pet_id, seen_at, reason, fee) VALUES (:petId, :seenAt, :reason, :fee);

-- name: MarkPaid :execrows
-- Settles the open bills of these pets, and says how many there were.
UPDATE visit SET paid = true WHERE pet_id IN (:petIds) AND NOT paid;

-- name: ImportVisits :bulk
INSERT INTO visit (pet_id, seen_at, reason, fee) VALUES (:petId, :seenAt, :reason, :fee);

-- name: OwedByOwner :keyed
-- @value owed
SELECT owner.name, sum(visit.fee) AS owed
FROM owner
JOIN pet ON pet.owner_id = owner.id
JOIN visit ON visit.pet_id = pet.id
WHERE NOT visit.paid
GROUP BY owner.name
ORDER BY owner.name;

-- name: ExportVisits :stream
SELECT id, reason, fee FROM visit ORDER BY id;
