<?xml version="1.0"?>
<!-- Two pumps on one power supply, and mains water as the last resort. The figures are invented. -->
<opsa-mef>
  <define-initiating-event name="loss_of_cooling" event-tree="response"/>
  <define-event-tree name="response">
    <define-functional-event name="pumping"/>
    <define-functional-event name="feeding"/>
    <define-sequence name="cooled"/>
    <define-sequence name="fed"/>
    <define-sequence name="overheats"/>
    <initial-state>
      <fork functional-event="pumping">
        <path state="works">
          <collect-formula><not><gate name="no_pumping"/></not></collect-formula>
          <sequence name="cooled"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="no_pumping"/></collect-formula>
          <fork functional-event="feeding">
            <path state="works">
              <collect-formula><not><gate name="no_feed"/></not></collect-formula>
              <sequence name="fed"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="no_feed"/></collect-formula>
              <sequence name="overheats"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-fault-tree name="cooling">
    <define-gate name="no_pumping">
      <or>
        <basic-event name="power"/>
        <and><basic-event name="pump_a"/><basic-event name="pump_b"/></and>
      </or>
    </define-gate>
    <define-gate name="no_feed">
      <or><basic-event name="power"/><basic-event name="mains_valve"/></or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="power"><float value="0.001"/></define-basic-event>
    <define-basic-event name="pump_a"><float value="0.02"/></define-basic-event>
    <define-basic-event name="pump_b"><float value="0.02"/></define-basic-event>
    <define-basic-event name="mains_valve"><float value="0.1"/></define-basic-event>
  </model-data>
</opsa-mef>
