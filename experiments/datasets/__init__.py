"""Published datasets: building, listing, downloading and withdrawing them."""
