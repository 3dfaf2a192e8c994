"""Sources that can be asked twice: database servers and the kernel of this machine."""
