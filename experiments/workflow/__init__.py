"""An experiment's life: registering, submitting, reviewing and correcting it."""
