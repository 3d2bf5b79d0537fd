import codecs
import random

import pytest

from esc_seeker.errors import InputError
from esc_seeker.settings.files import ros_parameters_yaml, settings_yaml
from esc_seeker.settings.resolve import from_flat, resolve, shipped, stored_settings, updated

CLEAN = "# Gains\nseeker:\n  law: rotating\n  k_v: 2e-4\n  k_omega: -1\narm:\n  speed_rpm: 40\n"
INDENTED = "".join(f"    {line}\n" for line in CLEAN.splitlines())
SAVED_FORMS = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "code page in a comment": CLEAN.replace("Gains", "90° gains").encode("cp1252"),
    "pasted from a page": CLEAN.replace("  ", "\xa0\xa0").replace("-1", "−1").encode(),
    "trailing tabs": CLEAN.replace("\n", "\t\n").encode(),
    "document marks": f"---\n{CLEAN}...\n".encode(),
    "dotted": b"seeker.law: rotating\nseeker.k_v: .0002\nseeker.k_omega: -1.\narm.speed_rpm: '40'",
    "ros wildcard": f"/**:\n  ros__parameters:\n    use_sim_time: true\n{INDENTED}".encode(),
    "ros namespace": f"/tb1/seeker:\n  ros__parameters:\n{INDENTED}".encode(),
    "ros with another node": (
        f"/**:\n  ros__parameters:\n{INDENTED}/**:\n  rviz:\n    ros__parameters:\n      a: 1\n"
    ).encode(),
}
LAUGHS = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(9)
)
MISTAKES = {
    "seeker:\n  k_omgea: 1": ["line 2", "k_omgea", "Did you mean seeker.k_omega?"],
    "k_v: 1": ["line 1", "Did you mean seeker.k_v?"],
    "sesnor:\n  noise: 1": ["Did you mean sensor.noise?"],
    "seeker:\n  k_v: fast": ["seeker.k_v", "'fast'", "number"],
    "seeker:\n  k_v: true": ["seeker.k_v", "number"],
    "seeker:\n  k_v: [1]": ["seeker.k_v", "number"],
    "seeker:\n  k_v:": ["seeker.k_v is empty"],
    "seeker:\n  k_v: .nan": ["seeker.k_v", "finite"],
    "seeker:\n  k_v: 1e999": ["seeker.k_v", "finite"],
    "arm:\n  speed_rpm: 500": ["arm.speed_rpm", "'500'", "from 1 to 120"],
    "arm:\n  motion: sweeep": ["arm.motion", "Did you mean sweep?"],
    "run:\n  seed: 1.5": ["run.seed", "whole"],
    "seeker:\n  k_v: 0,5": ["line 2", "decimal comma"],
    "source: {x: 2,5}": ["line 1", "decimal comma"],
    "seeker:\n  k_v: 1\n  k_v: 2": ["line 3", "twice"],
    "seeker:\n  k_v: 1\nseeker.k_v: 2": ["line 3", "twice"],
    "seeker:\n\tk_v: 1": ["line 2", "tab"],
    "seeker: [": ["line 1"],
    "\n": ["is empty"],
    "- 1": ["key: value"],
    "run.seed: 1\n---\nrun.seed: 2": ["second document"],
    "format: 2": ["format", "Upgrade"],
    "run.seed: !!python/object/apply:os.getpid []": ["tag"],
    "extends: mistake.yaml": ["limit of 8"],
    "extends: rotatin": ["Did you mean rotating?"],
    "seeker.law: lie_braket": ["Did you mean lie_bracket?"],
    "obstacles.crate.x: 1": ["obstacles.crate.y is missing"],
    "obstacles: [1]": ["obstacles.NAME.KEY"],
    "field.min_ohms: 1e6": ["field.min_ohms", "below"],
    "for_sound.seeker.k_vv: 1": ["k_vv", "Did you mean seeker.k_v?"],
    "a: " + "[" * 5000: ["limit of 12"],
    "a: &a {b: *a}": ["limit"],
    LAUGHS: ["limit"],
    "#" * 70_000: ["limit of 64 KiB"],
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, form):
    path = tmp_path / "mine.yaml"
    path.write_bytes(SAVED_FORMS[form])
    gains = {"seeker.k_v": 0.0002, "seeker.k_omega": -1.0, "arm.speed_rpm": 40.0}
    assert resolve(params_file=path) == resolve(values=gains)
    assert resolve(seeker=path) == resolve(values={**gains, "seeker.name": "mine"})


@pytest.mark.parametrize("text", MISTAKES, ids=lambda text: text[:30])
def test_a_mistake_is_named_with_its_file(tmp_path, text):
    path = tmp_path / "mistake.yaml"
    path.write_text(text)
    with pytest.raises(InputError) as error:
        resolve(params_file=path)
    for part in ["mistake.yaml", *MISTAKES[text]]:
        assert part in str(error.value)
    assert "\n" not in str(error.value)


def test_any_damage_to_a_file_gives_settings_or_an_input_error(tmp_path):
    draw, path, refused = random.Random(1), tmp_path / "damaged.yaml", 0
    for _ in range(300):
        data = bytearray(CLEAN.encode())
        for _ in range(draw.randint(1, 4)):
            data.insert(
                draw.randrange(len(data)), draw.choice(b"\t\n :-,[]{}&*!|>'\"%?\x00\x07\xff")
            )
        path.write_bytes(data)
        try:
            resolve(params_file=path)
        except InputError as error:
            refused += 1
            assert "damaged.yaml" in str(error)
    assert 0 < refused < 300


def test_later_layers_win(tmp_path):
    (tmp_path / "hall.yaml").write_text("extends: lab\nsource: {x: 1, y: 1}\narm.speed_rpm: 10")
    (tmp_path / "params.yaml").write_text("source: {x: 2, y: 2}")
    settings = resolve(
        tmp_path / "hall.yaml", "rotating", {"source.x": 3}, params_file=tmp_path / "params.yaml"
    )
    assert (settings.source.x, settings.source.y, settings.arm.speed_rpm) == (3, 2, 10)
    assert (settings.run.scenario, settings.sensor.rate_hz) == ("hall", 20)


def test_saved_settings_serve_as_a_scenario_with_their_own_seeker_or_another(tmp_path):
    saved = resolve("lab", "lie_bracket", {"seeker.mu": 0.3, "source.x": 1})
    path = tmp_path / "settings.yaml"
    path.write_text(settings_yaml(saved.flat()), encoding="utf-8")
    assert resolve(path) == saved
    assert resolve(path, "rotating") == resolve("lab", "rotating", {"source.x": 1})


def test_changing_the_law_takes_its_own_preset():
    assert resolve(values={"seeker.law": "lie_bracket"}) == resolve(seeker="lie_bracket")


def test_for_sound_applies_to_sound_alone_and_yields_to_the_user():
    assert resolve("paper").seeker.k_v == -0.05
    assert resolve("acoustic").seeker.k_v == 2e-4
    assert resolve("acoustic", values={"seeker.k_v": 1}).seeker.k_v == 1


@pytest.mark.parametrize("scenario", shipped("scenarios"))
@pytest.mark.parametrize("seeker", shipped("seekers"))
def test_shipped_settings_survive_every_stored_form(tmp_path, scenario, seeker):
    settings = resolve(scenario, seeker, {"seeker.name": "no: 1e3 'é\"", "sources.2nd.x": 1e-7})
    assert from_flat(settings.flat()) == settings
    for write in (settings_yaml, ros_parameters_yaml):
        (tmp_path / "saved.yaml").write_text(write(settings.flat()), encoding="utf-8")
        assert resolve(params_file=tmp_path / "saved.yaml") == settings


def test_stored_settings_open_without_running_their_law(tmp_path):
    (tmp_path / "law.py").write_text("raise SystemExit")
    text = f"format: 1\nseeker: {{law: {tmp_path}/law.py, gain: 3}}\nsource: {{x: 4}}"
    settings, flat = stored_settings(text, "bag")
    assert (settings.source.x, flat["seeker.gain"]) == (4, "3")


def test_a_refused_update_leaves_the_original():
    settings = resolve()
    with pytest.raises(InputError, match="from 0 to 10"):
        updated(settings, {"seeker.max_speed": -1})
    assert settings == resolve()
