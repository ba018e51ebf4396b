<?xml version="1.0" encoding="UTF-8"?>
<ruleset name="Keydesk">
    <file>clients/php</file>
    <file>clients/joomla</file>
    <exclude-pattern>clients/php/vendor/</exclude-pattern>
    <arg name="extensions" value="php"/>
    <arg value="s"/>
    <rule ref="PSR12"/>
    <rule ref="Generic.PHP.RequireStrictTypes"/>
</ruleset>
