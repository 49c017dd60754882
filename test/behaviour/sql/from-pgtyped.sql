/*
  Adds several teams.
  @name InsertTeams
  @param teams -> ((id!, name!, motto)...)
*/
INSERT INTO team (id, name, motto) VALUES :teams;

/* @name InsertTeam @param team -> (id!, name!) */
INSERT INTO team (id, name) VALUES :team;

/* @name SelectSome
   @param ids -> (...) */
SELECT name FROM team WHERE id IN :ids AND (:motto IS NULL OR motto = :motto) AND id > :after! ORDER BY id;
