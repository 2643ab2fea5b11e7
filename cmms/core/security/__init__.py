"""What stands between a stranger and the plant: limits, password links and single sign-on."""
