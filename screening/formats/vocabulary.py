"""Words that head something other than votes."""


def word_set(text: str) -> frozenset[str]:
    """Return the words of `text`, which spaces separate."""
    return frozenset(text.split())


STATISTICS = word_set(
    "mos dmos cmos zmos mean means average averages avg median mode std stdev stddev stdv dstd sd "
    "sos dev deviation var variance ci conf confidence interval se sem stderr error n count counts "
    "total sum min max minimum maximum range kurtosis skewness skew correlation corr correl "
    "pearson spearman plcc srocc srcc pcc lpcc rmse bias inconsistency outlier outliers rejected "
    "valid percent gob pow lower upper mittelwert standardabweichung summe anzahl moyenne ecart "
    "promedio srednia mediana mediane odchylenie desvio desviacion deviazione среднее 平均 平均分 "
    "标准差"
)
AVERAGES = word_set("mos dmos mean average avg median mode sum total")
# What a lab may write after a subject's id.
VERDICTS = word_set("rejected outlier valid expert naive glasses")
DEMOGRAPHICS = word_set(
    "age gender sex acuity vision eyesight glasses lenses ishihara snellen blind blindness "
    "expert expertise experience naive education occupation nationality country language "
    "handedness birth alter geschlecht sexe edad email"
)
DESIGN_FACTORS = word_set(
    "bitrate rate kbps mbps bpp qp crf codec encoder resolution res height width fps framerate "
    "level distortion degradation loss plr gop preset profile algorithm method compression "
    "stalling delay"
)
MODELS = word_set(
    "psnr ssim msssim vmaf vqm vif lpips niqe brisque pevq model predicted prediction objective "
    "metric si ti size frames"
)
BOOKKEEPING = word_set(
    "time timestamp date datetime duration rt ms sec seconds latency start end trial index idx "
    "order position row line playlist session comment comments remark remarks notes ip unnamed "
    "seed group distance display device monitor screen seat"
)
TIMINGS = word_set("time rt duration latency ms sec seconds timestamp")
# Bookkeeping that differs between repeats, even where it has only two values.
COUNTERS = word_set(
    "date datetime timestamp start end trial index idx order position row line playlist session "
    "seed n comment comments remark remarks notes ip unnamed"
)
_FLAGS = word_set("is has flag category class type anchor hidden")
NOT_A_VOTE = STATISTICS | DEMOGRAPHICS | DESIGN_FACTORS | MODELS | BOOKKEEPING | _FLAGS
SUMMARIES = (
    STATISTICS
    | DEMOGRAPHICS
    | word_set(
        "durchschnitt r display device seat date comment comments session playlist order keep"
    )
)
ALSO_SCENES = word_set(
    "country vision range glasses education language bias blind lower upper error order keep level"
)
YES = word_set("true 1 yes y t x wahr ja vrai oui train")
NO = word_set("false 0 no n f falsch nein faux non test main -9999") | {""}
