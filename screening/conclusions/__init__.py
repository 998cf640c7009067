"""From scores to conclusions: which level of a factor is better, and by how much.

| entry point | gives |
|---|---|
| `comparing.compare(analysis, options)` | a `result.Comparison`: levels, pairs, bd, curves |
| `comparing.compare_scores(scored, options)` | the same for scores without votes |
| `comparing.quick_conclusion(analysis)` | the savings' sentence alone, where that costs little |
| `options.ComparisonOptions(by, rate, anchor, dimension)` | what to compare; all are optional |
| `options.fitting_options(clips)` | the comparison that fits the design, with nothing set |
| `options.choices(clips)` | the factors, rates and anchors that a form can offer |

A clip's factors are `Stimulus.factors`, and `screening.factors` has the helpers for them. Nothing
is imported here, so that each command loads only the modules that it needs.
"""
