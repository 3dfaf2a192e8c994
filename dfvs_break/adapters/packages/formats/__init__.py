"""One module for each kind of file that lists packages."""
