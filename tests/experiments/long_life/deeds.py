"""What may happen next. A deed takes the world and an experiment, and says if it was done."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.experiments.long_life.world import LABS

REASON = {"reason": "For a good reason."}


def advance(world, account):
    """The next step towards publication, without which a walk would seldom get that far."""
    experiment = world.read(account.path)
    if world.planning:
        world.planning = False
        return world.must("ilg-a", "campaigns/long/phase/", phase="testing")
    match experiment["state"]:
        case "collecting" if experiment["quota"]["needed"]:
            return upload(world, account)
        case "collecting":
            for last_change in (tie_or_untie, tell_of_subject):
                if world.random.random() < 0.7:
                    last_change(world, account)
            return world.submit(account, world.random.choice([account.owner, *experiment["labs"]]))
        case "submitted":
            return world.review(account, "ilg-b") or world.review(account, "ilg-a")
        case "approved":
            return world.publish(account)
        case "published":
            return world.ask("ilg-a", f"{account.path}correction/", **REASON)
    return world.ask("ilg-a", f"{account.path}reopen/", **REASON)


def upload(world, account, correcting=False):
    people = world.random.sample(range(1, 9), world.random.randint(3, 6))
    return world.send_votes(account, _a_lab(world, account), people, correcting=correcting)


def correct_votes(world, account):
    return upload(world, account, correcting=True)


def withdraw_upload(world, account):
    return _on_an_upload(world, account, "withdraw", **REASON)


def erase_upload(world, account):
    return _on_an_upload(world, account, "erase")


def tell_of_subject(world, account):
    lab, subject = _a_subject(world, account)
    marker = f"zqmark{next(world.serial)}x"
    account.markers.setdefault((lab, subject), set()).add(marker)
    if world.random.random() < 0.5:
        discard = {"subject": str(subject), "action": "discard", "reason": marker}
        return world.ask(lab, f"{account.path}decisions/", **discard)
    text = f"acuity: {world.random.choice(['pass', 'fail'])}\nnotes: {marker}"
    file = SimpleUploadedFile(f"{marker}_sub{subject}.txt", text.encode())
    if told := world.ask(lab, f"{account.path}side-files/", file=file):
        account.ran.add(lab)
    return told


def erase_subject(world, account):
    if not account.markers:
        return None
    lab, subject = world.random.choice(sorted(account.markers))
    before = world.read(f"{account.path}screening/")["stimuli"]
    if erased := world.ask("ilg-a", f"{account.path}erase/", subject=str(subject), lab=lab):
        world.erased |= account.markers.pop((lab, subject))
        assert world.read(f"{account.path}screening/")["stimuli"] == before
    return erased


def change_labs(world, account):
    labs = world.random.sample(LABS, world.random.randint(1, 3))
    return world.ask("ilg-a", account.path, "patch", labs=labs)


def change_role(world, _):
    slug = world.random.choice(LABS)
    usual = slug.partition("-")[0]
    world.set_role(slug, world.random.choice([usual, usual, "", "proponent", "observer"]))
    return True


def tie_or_untie(world, account):
    source = None if account.restricted else world.bought["id"]
    return world.ask("ilg-a", f"{account.path}design/", "patch", sources={"1": source})


def turn_down(world, account):
    return world.review(account, "ilg-a", world.random.choice(["reject", "changes"]))


def cancel_correction(world, account):
    return world.ask("ilg-a", f"{account.path}correction/cancel/")


def give_up(world, account):
    if account is world.experiments[0] and world.ask("ilg-a", account.path, "delete"):
        world.erased |= set().union(*account.markers.values())
        world.experiments[0] = world.register("proponent-a")
        return True
    return world.ask("ilg-a", f"{account.path}abandon/", **REASON)


def make_public(world, _):
    start = world.random.choice([None, "2101-01-01T00:00:00Z"])
    return _on_a_dataset(world, "public", public_from=start)


def withdraw_dataset(world, _):
    return _on_a_dataset(world, "withdraw", **REASON)


def lift_restriction(world, account):
    newest = world.read(account.path)["dataset"]
    if lifted := newest and world.ask("ilg-a", f"datasets/{newest}/lift-restriction/", **REASON):
        world.restricted[newest] = account.restricted = False
    return lifted


def _a_lab(world, account):
    labs = sorted(set(world.read(account.path)["labs"]) & set(LABS))
    return world.random.choice(labs or LABS)


def _a_subject(world, account):
    people = sorted(set().union(*account.people_in.values()))
    return world.random.choice(people) if people else (_a_lab(world, account), 1)


def _on_an_upload(world, account, route, **body):
    sent = sorted(account.people_in)
    return sent and world.ask("ilg-a", f"uploads/{world.random.choice(sent)}/{route}/", **body)


def _on_a_dataset(world, route, **body):
    ids = sorted(world.restricted)
    return ids and world.ask("ilg-a", f"datasets/{world.random.choice(ids)}/{route}/", **body)


WEIGHTS = {
    advance: 14,
    tell_of_subject: 2,
    tie_or_untie: 1,
    erase_subject: 3,
    change_labs: 2,
    change_role: 2,
    make_public: 2,
    **dict.fromkeys((upload, correct_votes, withdraw_upload, erase_upload, turn_down), 1),
    **dict.fromkeys((cancel_correction, give_up, withdraw_dataset, lift_restriction), 1),
}
