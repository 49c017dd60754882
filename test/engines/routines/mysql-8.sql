CREATE PROCEDURE unpacked(doc JSON) SELECT doc->'$.a' AS a, doc->>'$.b' AS b, doc->>'$.b' WHERE doc->'$.a' IS NOT NULL;
