"""Everything before the first vote: plan checks, playlists, pair designs, simulation."""
