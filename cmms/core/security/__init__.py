"""Rate limits, password links and single sign-on."""
