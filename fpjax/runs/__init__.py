"""Long jobs: cut into shards, solved here or on a cluster, and kept in a folder that can be resumed."""
