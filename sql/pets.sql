-- name: GetPet :one
-- One pet, or null if there is none with this id.
SELECT id, name, species, born_on, weight FROM pet WHERE id = :id;

-- name: ListPets :many
-- Every pet with its owner and its latest visit, if it has had one.
SELECT pet.name, pet.species, owner.name AS owner_name, max(visit.seen_at) AS last_seen
FROM pet
JOIN owner ON owner.id = pet.owner_id
LEFT JOIN visit ON visit.pet_id = pet.id
GROUP BY pet.id, owner.id
ORDER BY pet.name;

-- name: AddPet :one!
INSERT INTO pet (owner_id, name, species, born_on, weight)
VALUES (:ownerId, :name, :species, :bornOn?, :weight?)
RETURNING id, name;

-- name: SearchPets :page
-- A filter that is not given is left out of the statement.
-- @choice sort heaviest: weight DESC NULLS LAST
-- @choice sort name: name ASC
SELECT id, name, weight
FROM pet
WHERE species IN (:species)
  /* @if minWeight */ AND weight >= :minWeight /* @end */
ORDER BY :sort, id;
