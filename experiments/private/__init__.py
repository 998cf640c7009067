"""Private analyses: one person's files, screened and scored outside any campaign."""
