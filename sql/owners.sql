-- name: AddOwner :value!
INSERT INTO owner (name, email, phone) VALUES (:name, :email, :phone?) RETURNING id;

-- name: OwnerReport :call
-- How many pets an owner has, the pets themselves, and their visits.
-- @result pets (id INTEGER NOT NULL, name TEXT NOT NULL, species species NOT NULL, weight NUMERIC)
-- @result visits (pet_name TEXT NOT NULL, seen_at TIMESTAMPTZ NOT NULL, reason TEXT NOT NULL, fee NUMERIC NOT NULL)
CALL owner_report(:ownerId, :petCount, :pets, :visits);
