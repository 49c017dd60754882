INSERT INTO owner (name, email, phone) VALUES
  ('Amara Okafor', 'amara@example.com', '555-0142'),
  ('Jonas Lindqvist', 'jonas@example.com', NULL),
  ('Mei Tanaka', 'mei@example.com', '555-0177');

INSERT INTO pet (owner_id, name, species, born_on, weight) VALUES
  (1, 'Biscuit', 'dog', '2019-03-04', 12.40),
  (1, 'Pook', 'cat', '2021-08-19', 4.15),
  (2, 'Sheldon', 'tortoise', NULL, 2.80),
  (3, 'Clover', 'rabbit', '2023-04-02', NULL);

INSERT INTO visit (pet_id, seen_at, reason, fee, paid) VALUES
  (1, '2025-01-14 09:30+00', 'Yearly vaccination', 58.00, true),
  (2, '2025-02-03 15:00+00', 'Dental cleaning', 210.50, false),
  (1, '2025-05-22 11:15+00', 'Swallowed a sock', 145.00, false),
  (3, '2025-06-09 10:00+00', 'Shell check', 42.00, false);
