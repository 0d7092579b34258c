<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="Mocha Tests" time="0.002" tests="7" failures="1" skipped="2">
  <testsuite name="Root Suite" timestamp="2026-12-24T16:58:07" tests="0" time="0.000" failures="0">
  </testsuite>
  <testsuite name="ok" timestamp="2026-12-24T16:58:07" tests="7" file="m/a.js" time="0.002" failures="1">
    <testcase name="ok a" time="0.000" classname="a">
    </testcase>
    <testcase name="ok dup" time="0.000" classname="dup">
    </testcase>
    <testcase name="ok dup" time="0.000" classname="dup">
    </testcase>
    <testcase name="ok bad" time="0.000" classname="bad">
      <failure message="x" type="Error"><![CDATA[Error: x
    at Context.<anonymous> (m/a.js:1:121)
    at process.processImmediate (node:internal/timers:483:21)]]></failure>
    </testcase>
  </testsuite>
</testsuites>