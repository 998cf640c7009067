"""The forms that the browser test does not pass through."""

from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models.planning import Objection

MARKUP = "<script>alert(1)</script>"


def sent(client, address, **values):
    answer = client.post(address, values)
    assert answer.status_code == 302, answer.context["form"].errors
    return client.get(answer.url).text


def sheet(text):
    return SimpleUploadedFile("sheet.csv", text.encode())


def test_the_ilg_proposes_discusses_settles_and_reopens_a_common_set(stage, web):
    campaign, ilg = stage.campaign("mm", "MM", plan="mm"), web("ilg-a")
    given = {"format_group": "CIF", "file": sheet(f"src,hrc,pvs\n91,0,{MARKUP}")}
    assert "The plan asks for 6 SRC" in sent(ilg, "/campaigns/mm/common-sets/new/", **given)
    address = campaign.common_sets.get().get_absolute_url()
    page = sent(web("proponent-a"), address, text=MARKUP)
    assert (page.count("&lt;script&gt;"), MARKUP in page) == (2, False)
    assert web("observer").post(address, {"text": "Hello"}).status_code == 403
    assert "settled on" in sent(ilg, f"{address}settle/")
    assert "proposed" in sent(ilg, f"{address}reopen/", reason="Too few clips")


def test_a_source_is_added_bought_and_removed_by_form(sandbox, web):
    owner = web("proponent-a")
    refused = owner.post("/campaigns/sandbox/sources/new/", {"name": "Park", "fps": "fast"})
    assert list(refused.context["form"].errors) == ["fps"]
    assert "Stock" in sent(owner, "/campaigns/sandbox/sources/new/", name="Park", seller="Stock")
    buyers = f"/purchases/{sandbox.purchases.get().pk}/buyers/"
    assert "Bought by Lab, Proponent-A" in sent(web("ilg-a"), buyers, buyers=["lab", "proponent-a"])
    assert "0 sources" in sent(owner, f"/sources/{sandbox.pools.get().sources.get().pk}/remove/")


def test_a_display_is_announced_objected_to_and_cleared_by_form(stage, web):
    experiment = stage.register(stage.campaign("c", "C", plan="avhd"), "SIM")
    sent(web("lab"), f"/experiments/{experiment.pk}/setup/", model="X55")
    sent(web("lab"), f"/experiments/{experiment.pk}/setup/announce/")
    display, other = experiment.campaign.displays.get(), web("lab-b")
    assert "objected to" in sent(other, f"/displays/{display.pk}/object/", reason="Glare")
    page = sent(other, f"/objections/{Objection.objects.get().pk}/resolve/", reason="My mistake")
    assert "Lab-B withdrew it: My mistake" in page


def test_a_subject_is_recorded_corrected_and_removed_by_form(stage, web):
    experiment, lab = stage.register(stage.campaign("c", "C", plan="avhd"), "SIM"), web("lab")
    new = f"/experiments/{experiment.pk}/subject-profiles/new/"
    assert "1 is not eligible" in sent(lab, new, subject="7", expert="yes")
    address = f"/subject-profiles/{experiment.subjectprofiles.get().pk}/"
    assert "not eligible" not in sent(lab, address, expert="no")
    assert "No subject's details yet" in sent(lab, f"{address}remove/")


def test_instructions_saved_as_offered_go_on_following_the_experiment(experiment, web, call):
    lab, address = web("lab"), f"/experiments/{experiment.pk}/handouts/"
    offered = lab.get(f"{address}edit/").context["form"]["instructions_0"].value()
    given = {"contact": "desk@example.org", "instructions_0": offered.replace("\n", "\r\n")}
    assert "desk@example.org" in sent(lab, f"{address}edit/", **given)
    call("proponent-a", "patch", f"experiments/{experiment.pk}", method="dcr")
    assert "Imperceptible" in lab.get(address).text
