"""Problems and their protocols, in families that do not import each other, and what the families share."""
