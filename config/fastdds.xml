<?xml version="1.0" encoding="UTF-8"?>
<!-- The robot's nodes offer only UDP, so that nobody writes to them through shared memory. A node
     that is killed can leave a lock there, and the others then wait 2 s for it in mid-send.
     This adds no transport, so a graph that is kept to localhost stays there. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="esc_seeker" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList>
        <locator><udpv4/></locator>
      </defaultUnicastLocatorList>
    </rtps>
  </participant>
</profiles>
