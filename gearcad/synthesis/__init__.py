"""The search for the best train that meets a requirement."""
