"""Zhao, Wang and Sun's study: do the failure rates of faults follow a Beta distribution?"""
