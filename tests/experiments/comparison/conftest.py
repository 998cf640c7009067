import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models.planning import HandedInModel
from experiments.planning.services import designs
from experiments.workflow.services import corrections
from screening.formats import InputFile
from tests.screening.labs.simulated import tab_file


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch, request):
    """Most of these tests build releases, and drawing their charts would take most of the time."""
    if "with_drawing" not in request.fixturenames:
        monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda *_: "<svg></svg>")


@pytest.fixture
def with_drawing():
    pass


@pytest.fixture
def run(stage, sandbox):
    """An experiment with simulated votes. SRCs 11 and 12 are the common set."""

    def with_votes(code, campaign=sandbox, *, by="ilg-a", design=None, votes=None, **values):
        experiment = stage.register(campaign, code, by=by, **values)
        if design:
            designs.change_design(actor=stage.users[by], experiment=experiment, **design)
        content = tab_file(code, **{"subjects": 30, "seed": ord(code[-1])} | (votes or {}))
        assert stage.upload(experiment, InputFile(f"{code}.tab", content)).status == "accepted"
        return experiment

    return with_votes


@pytest.fixture
def publish(stage, run):
    return lambda *arguments, **values: stage.release(run(*arguments, **values))


@pytest.fixture
def pair(publish):
    return [publish("A"), publish("B", votes={"gain": 0.8, "offset": 0.9})]


@pytest.fixture
def correct(stage):
    def next_version(dataset):
        experiment = dataset.experiment
        actor = stage.users["ilg-a"]
        corrections.open_correction(actor=actor, experiment=experiment, reason="More viewers")
        more = tab_file(experiment.code, subjects=3, seed=99)
        stage.upload(experiment, InputFile("more.tab", more), clash="new")
        return stage.release(experiment)

    return next_version


@pytest.fixture
def propose(api):
    def answer(sources, by="ilg-a", **values):
        given = {"code": "ALL", "title": "Both", "common_src": ["11", "12"]} | values
        given["sources"] = [dataset.pk for dataset in sources]
        path = f"/api/v1/campaigns/{sources[0].campaign.slug}/supersets/"
        return api(by).post(path, given, format="json")

    return answer


@pytest.fixture
def pool(stage, api, propose):
    """A published superset, as the API shows it."""

    def published(sources, **values):
        proposal = propose(sources, **values).json()
        path = f"/api/v1/supersets/{proposal['id']}/"
        api("ilg-b").post(f"{path}approve/", {"digest": proposal["digest"]}, format="json")
        assert api("ilg-a").post(f"{path}publish/").status_code == 202
        stage.run_jobs()
        return api("ilg-a").get(path).json()

    return published


@pytest.fixture
def models(stage, sandbox):
    return {
        name: HandedInModel.objects.create(
            campaign=sandbox, organisation=stage.organisations[owner], name=name, sha256="0" * 64
        )
        for name, owner in (("Alpha", "proponent-a"), ("Beta", "proponent-b"))
    }


@pytest.fixture
def send(stage, api, models):
    """Send outputs, let the worker run, and return what the API then says of the file."""

    def sent(model, text, by=None, **fields):
        client = api(by or models[model].organisation.slug)
        form = {"model": model, "file": SimpleUploadedFile("out.csv", text.encode()), **fields}
        answer = client.post("/api/v1/campaigns/sandbox/model-outputs/", form, format="multipart")
        assert answer.status_code == 202, answer.json()
        stage.run_jobs()
        return client.get(f"/api/v1/model-outputs/{answer.json()['id']}/").json()

    return sent


@pytest.fixture
def results(api):
    """`results("ilg-a")["A"]["Alpha"]`: by dataset and model."""

    def seen_by(name):
        found = api(name).get("/api/v1/campaigns/sandbox/rankings/").json()["rankings"]
        return {each["code"]: {row["name"]: row for row in each["models"]} for each in found}

    return seen_by
