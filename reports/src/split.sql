-- Moves each case one step along the splits. A copy that is already at the other end wins.

CREATE TEMP TABLE moving AS
SELECT c.id, s.from_id, s.to_id FROM main.splits s
CROSS JOIN main.cases c ON (c.finding_id, c.size, c.rust) = (s.from_id, s.size, s.rust);

INSERT OR IGNORE INTO main.finding_codes
SELECT to_id, codes FROM moving CROSS JOIN main.verdicts ON case_id = moving.id WHERE codes <> '';

UPDATE OR IGNORE main.cases SET permanent = 1, finding_id = (SELECT to_id FROM moving WHERE moving.id = cases.id)
WHERE id IN (SELECT id FROM moving);

DELETE FROM main.cases WHERE (id, finding_id) IN (SELECT id, from_id FROM moving);

DROP TABLE moving;
