from PySide6.QtCore import Qt

from app.gui.campaign_dialog import CampaignDialog


def test_a_campaign_runs_from_the_window(qtbot, write_campaign, tmp_path):
    dialog = CampaignDialog(None)
    qtbot.addWidget(dialog)
    dialog.file.setText(str(write_campaign(tmp_path, "seeds = 5")))
    dialog.out.setText(str(tmp_path / "out"))
    dialog.sample.setValue(2)
    dialog.jobs.setValue(1)
    with qtbot.waitSignal(dialog.ended, timeout=300_000) as ending:
        qtbot.mouseClick(dialog.start_button, Qt.MouseButton.LeftButton)
    assert ending.args == [0]
    assert (dialog.bar.value(), dialog.bar.maximum()) == (2, 2)
    assert "Passed 2 of 2" in dialog.output.toPlainText() and dialog.report_button.isEnabled()
