"""What every topic uses: roles, locks, jobs, mail, the history, errors and tables."""
