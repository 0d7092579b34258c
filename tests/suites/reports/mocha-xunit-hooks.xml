<testsuite name="Mocha Tests" tests="4" failures="0" errors="2" skipped="-2" timestamp="Thu, 24 Dec 2026 16:57:29 GMT" time="0.003">
<testcase classname="be" name="a" file="m/h.js" time="0"/>
<testcase classname="be" name="&#x22;before each&#x22; hook for &#x22;b&#x22;" file="m/h.js" time="0"><failure>be
Error: be
    at Context.&#x3C;anonymous&#x3E; (m/h.js:1:57)
    at process.processImmediate (node:internal/timers:483:21)</failure></testcase>
<testcase classname="aa" name="a" file="m/h.js" time="0"/>
<testcase classname="aa" name="b" file="m/h.js" time="0"/>
<testcase classname="aa" name="&#x22;after all&#x22; hook: cleanup for &#x22;b&#x22;" file="m/h.js" time="0"><failure>aa
Error: aa
    at Context.cleanup (m/h.js:2:51)
    at process.processImmediate (node:internal/timers:483:21)</failure></testcase>
<testcase classname="z" name="z" file="m/h.js" time="0"/>
</testsuite>
