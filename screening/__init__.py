"""The library: from votes to verdicts and scores, with no need of the portal."""
