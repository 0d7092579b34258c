<?xml version="1.0" encoding="utf-8"?><testsuites name="pytest tests"><testsuite name="pytest" errors="0" failures="1" skipped="0" tests="3" time="0.039" timestamp="2026-12-24T16:58:08.452228+00:00" hostname="vm"><testcase classname="test_r" name="test_f" time="0.001" /><testcase classname="test_r" name="test_f" time="0.000" /><testcase classname="test_r" name="test_bad" time="0.000" /><testcase classname="test_r" name="test_bad" time="0.000" /><testcase classname="test_r" name="test_bad" time="0.000"><failure message="assert 0">&gt;   def test_bad(): assert 0
                    ^^^^^^^^
E   assert 0

test_r.py:4: AssertionError</failure></testcase><testcase classname="test_r" name="test_z" time="0.000" /></testsuite></testsuites>