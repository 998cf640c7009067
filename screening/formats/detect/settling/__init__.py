"""What follows once a reading is accepted: the header rows, stray rows, and things to say."""
