"""What an experiment's votes show: analyses, scores, subjects and second opinions."""
