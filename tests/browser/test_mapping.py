from io import BytesIO

from openpyxl import load_workbook

from tests.servers import running
from tests.support import SMALL

SURVEY = (
    "Kto,Najchętniej,Z kim,Adres IP\n"
    "ada@example.edu,Oakk,emile@example.edu,192.0.2.1\ncy@example.edu,Oakk,,192.0.2.2\n"
)


def test_an_officer_maps_a_survey_once(visit, tmp_path):
    with running("serve", tmp_path) as links:
        officer = visit(width=360)
        page = officer.page
        officer.start_round(links["Staff"], "Shared rooms")
        officer.store(rooms=SMALL["rooms"], students=SMALL["students"])
        officer.follow("Upload several files")
        officer.upload(ankieta_csv=SURVEY.encode("cp1250"))
        officer.sees("which table this is")

        officer.follow("Check the mapping")
        page.get_by_label("Table", exact=True).select_option("Preferences")
        page.get_by_label("Encoding").select_option("Central European (Windows-1250)")
        officer.press("Apply")
        officer.sees("Najchętniej")
        page.get_by_label("Kto").select_option("Student")
        page.get_by_label("Najchętniej").select_option("Choice number 1")
        page.get_by_label("Z kim").select_option("Friends: Friend")
        officer.press("Apply")

        officer.sees("2 faults to mend")
        with page.expect_download() as download:
            officer.press("Download ankieta.csv with the faults marked")
        sheet = load_workbook(BytesIO(download.value.path().read_bytes())).active
        assert 'Did you mean "Oak"?' in sheet["B2"].comment.text
        officer.press("Accept for all rows")
        officer.sees("Check before storing")
        officer.follow("Check the mapping")
        officer.sees("Friends, as understood")
        officer.follow("Back to the preview")
        officer.press("Store")
        officer.sees("The upload is stored.")

        officer.follow("Upload several files")
        cells = "Kto\tNajchętniej\tZ kim\tAdres IP\ndi@example.edu\tElm\t\t192.0.2.3"
        officer.fill("Or paste cells", cells)
        officer.press("Preview")
        officer.sees("With the mapping of an earlier upload")
        officer.sees("1 added")
