<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="Mocha Tests" time="0.005" tests="7" failures="0">
  <testsuite name="Root Suite" timestamp="2026-12-24T16:58:07" tests="0" time="0.000" failures="0">
  </testsuite>
  <testsuite name="ok" timestamp="2026-12-24T16:58:07" tests="7" file="m/a.js" time="0.005" failures="0">
    <testcase name="ok a" time="0.001" classname="a">
    </testcase>
  </testsuite>
</testsuites>