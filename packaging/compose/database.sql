-- An ordinary role, since the image's own is a superuser, which bypasses row security.
\getenv password POSTGRES_PASSWORD
CREATE ROLE promptshelf LOGIN PASSWORD :'password';
CREATE DATABASE promptshelf OWNER promptshelf;
-- So that the nodes' password opens nothing else. The superuser still enters by the socket.
ALTER ROLE postgres PASSWORD NULL;
