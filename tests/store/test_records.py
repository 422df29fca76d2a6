import json
from dataclasses import asdict, replace
from pathlib import Path

import pytest
import yaml

from acga.store import RunRecord, Store
from acga.store.records import RecordedSuite, TrackingSettings
from tests.store.sample import job

RELEASED = sorted((Path(__file__).parents[1] / "released").glob("*/output/jobs/*.json"))


def test_released_records_keep_their_ids_and_get_typed_settings():
    assert RELEASED
    for path in RELEASED:
        record = RunRecord.from_dict(json.loads(path.read_bytes()))
        config = yaml.safe_load(record.resolved_config)
        assert record.id == path.stem
        assert asdict(record.tracking) == config["tracking"]
        given = {key: value for key, value in config["instances"].items() if value is not None}
        options = {key: given[key] for key in given.keys() - {"name", "only", "references"}}
        assert record.suite == RecordedSuite(given["name"], config["weights"], options)


def test_tracking_settings_are_stored_without_their_password(tmp_path):
    store, tracking = Store(tmp_path), TrackingSettings(uri="http://me:hunter2@host")
    store.save_record(replace(job(), tracking=tracking))
    assert store.records() == [replace(job(), tracking=replace(tracking, uri="http://***@host"))]


@pytest.mark.parametrize("config", ["", "a: [", "tracking: 3", "tracking: {later: 1}", "\udce9"])
def test_an_older_record_opens_even_if_its_yaml_is_unreadable(config):
    fields = asdict(replace(job(), resolved_config=config))
    del fields["tracking"], fields["is_recovered"]
    record = RunRecord.from_dict(fields)
    assert (record.id, record.tracking) == (job().id, None)
