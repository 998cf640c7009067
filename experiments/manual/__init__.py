"""The manual in docs/, served as the portal's Help."""
