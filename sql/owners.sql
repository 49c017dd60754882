-- name: AddOwner :value!
INSERT INTO owner (name, email, phone) VALUES (:name, :email, :phone?) RETURNING id;

-- name: OwnerReport :call
-- How many pets an owner has, the pets themselves, and their visits.
CALL owner_report(:ownerId, :petCount, :pets, :visits);
