import openpyxl
import pytest

import acga


@pytest.fixture
def read(tmp_path):
    """Read a job list from text, bytes, or a dict of sheets."""

    def read(content, **options):
        path = tmp_path / "jobs.dat"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for name, rows in content.items():
                sheet = book.create_sheet(name)
                sheet.sheet_state = "hidden" if name == "hidden" else "visible"
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return acga.read(path, **options)

    return read


@pytest.fixture
def jobs(read):
    """The (name, processing time, due date) of each job."""

    def jobs(content, **options):
        instance = read(content, **options)
        columns = instance.job_names, instance.processing_times, instance.due_dates
        return list(zip(*columns, strict=True))

    return jobs
