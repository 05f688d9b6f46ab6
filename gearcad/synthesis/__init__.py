"""The search for the smallest train that meets a requirement."""
