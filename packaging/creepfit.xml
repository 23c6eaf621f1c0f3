<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-creepfit">
    <comment>creepfit project</comment>
    <glob pattern="*.creepfit"/>
  </mime-type>
</mime-info>
