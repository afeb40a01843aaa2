<?xml version="1.0" encoding="UTF-8"?>
<Register xmlns="urn:example:gauges">
  <Gauge serial="C-17">
    <Name>Bench caliper</Name>
    <State>IN_SERVICE</State>
    <Resolution>0.010</Resolution>
    <History>
      <Date>2025-01-20</Date>
      <Error>-0.004</Error>
    </History>
  </Gauge>
</Register>
