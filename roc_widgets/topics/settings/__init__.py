"""The settings that several questions share: of the analysis, the screen and the export."""
