<testsuite name="Mocha Tests" tests="8" failures="0" errors="1" skipped="2" timestamp="Thu, 24 Dec 2026 16:57:28 GMT" time="0.004">
<testcase classname="ok" name="a" file="m/a.js" time="0"/>
<testcase classname="ok" name="sk" file="m/a.js" time="0"><skipped/></testcase>
<testcase classname="ok" name="pend" file="m/a.js" time="0"><skipped/></testcase>
<testcase classname="ok" name="dup" file="m/a.js" time="0"/>
<testcase classname="ok" name="dup" file="m/a.js" time="0"/>
<testcase classname="ok" name="bad" file="m/a.js" time="0"><failure>x
Error: x
    at Context.&#x3C;anonymous&#x3E; (m/a.js:1:121)
    at process.processImmediate (node:internal/timers:483:21)</failure></testcase>
<testcase classname="ok" name="retry" file="m/a.js" time="0"/>
<testcase classname="ok inner" name="z" file="m/a.js" time="0"/>
</testsuite>
