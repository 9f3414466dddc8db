"""The only code that talks TraCI: observe, command, attach and run."""
