from cmms import aliases

aliases.install()
