"""Everything that happens before the first viewer sits down."""
