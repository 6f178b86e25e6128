<?xml version="1.0" encoding="UTF-8"?>
<!-- Draws the flow between the datasets as SVG.
     Given: the flow elements of traceability.xsl. -->
<xsl:stylesheet version="1.0"
  xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
  xmlns:odm="http://www.cdisc.org/ns/odm/v1.3"
  xmlns:odm12="http://www.cdisc.org/ns/odm/v1.2"
  xmlns:def="http://www.cdisc.org/ns/def/v2.1"
  xmlns:def20="http://www.cdisc.org/ns/def/v2.0"
  xmlns:def10="http://www.cdisc.org/ns/def/v1.0"
  xmlns:arm="http://www.cdisc.org/ns/arm/v1.0"
  xmlns:xlink="http://www.w3.org/1999/xlink"
  exclude-result-prefixes="odm odm12 def def20 def10 arm xlink">

  <!--
    DM ─┐          ┌─> ADAE  <── AE
    EX ─┴─> ADSL ──┼─> ADTTE <── ADAE
                   └─> ADVS  <── VS

    The hub is the dataset that feeds the most others. Every other dataset has a row, with its own
    sources on its right. A source is repeated wherever it is used, so no lines cross, however many
    datasets there are, and a cycle needs no care.
  -->
  <xsl:variable name="row-height" select="28"/>
  <xsl:variable name="box-width" select="84"/>
  <xsl:variable name="most-sources" select="6"/>

  <xsl:template name="diagram">
    <xsl:param name="targets"/>
    <xsl:variable name="hub-name">
      <xsl:for-each select="flow[generate-id() = generate-id(key('flows-from', @from))]">
        <xsl:sort select="count(key('flows-from', @from)) + 9999 * (@from = 'ADSL')" data-type="number" order="descending"/>
        <xsl:if test="position() = 1"><xsl:value-of select="@from"/></xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="hub" select="string($hub-name)"/>
    <xsl:variable name="hub-sources" select="key('flows-to', $hub)"/>
    <xsl:variable name="rows" select="$targets[@to != $hub]"/>
    <xsl:variable name="most-on-right">
      <xsl:for-each select="$rows">
        <xsl:sort select="count(key('flows-to', @to)[@from != $hub])" data-type="number" order="descending"/>
        <xsl:if test="position() = 1"><xsl:value-of select="count(key('flows-to', @to)[@from != $hub])"/></xsl:if>
      </xsl:for-each>
    </xsl:variable>

    <xsl:variable name="extra-rows" select="count($hub-sources) - count($rows)"/>
    <xsl:variable name="height" select="$row-height * (count($rows) + $extra-rows * ($extra-rows > 0))"/>
    <xsl:variable name="hub-x" select="1 + ($box-width + 56) * boolean($hub-sources)"/>
    <xsl:variable name="row-x" select="$hub-x + $box-width + 64"/>
    <xsl:variable name="on-right" select="$most-on-right - ($most-on-right - $most-sources - 1) * ($most-on-right > $most-sources)"/>
    <xsl:variable name="width" select="$row-x + $box-width + 1 + ($on-right > 0) * 44 + $on-right * ($box-width + 4)"/>

    <div class="diagram">
      <svg xmlns="http://www.w3.org/2000/svg" width="{$width}" height="{$height}" viewBox="0 0 {$width} {$height}" role="group" aria-labelledby="diagram-title">
        <title id="diagram-title">The flow between the datasets. The list below says the same in words.</title>
        <xsl:for-each select="$hub-sources">
          <xsl:variable name="y" select="$row-height * (position() - 0.5)"/>
          <path d="M{$box-width + 1} {$y}h24V{$row-height div 2}h26"/>
          <xsl:apply-templates select="@from" mode="box">
            <xsl:with-param name="x" select="1"/>
            <xsl:with-param name="y" select="$y"/>
          </xsl:apply-templates>
        </xsl:for-each>
        <xsl:if test="$hub-sources"><path class="head" d="M{$hub-x} {$row-height div 2}l-8 -4v8z"/></xsl:if>
        <xsl:apply-templates select="key('flows-from', $hub)[1]/@from" mode="box">
          <xsl:with-param name="x" select="$hub-x"/>
          <xsl:with-param name="y" select="$row-height div 2"/>
          <xsl:with-param name="class" select="'main'"/>
        </xsl:apply-templates>
        <xsl:for-each select="$rows">
          <xsl:call-template name="diagram-row">
            <xsl:with-param name="hub" select="$hub"/>
            <xsl:with-param name="x" select="$row-x"/>
            <xsl:with-param name="y" select="$row-height * (position() - 0.5)"/>
          </xsl:call-template>
        </xsl:for-each>
      </svg>
    </div>
  </xsl:template>

  <xsl:template name="diagram-row" xmlns="http://www.w3.org/2000/svg">
    <xsl:param name="hub"/>
    <xsl:param name="x"/>
    <xsl:param name="y"/>
    <xsl:variable name="others" select="key('flows-to', @to)[@from != $hub]"/>
    <xsl:variable name="right" select="$x + $box-width"/>
    <xsl:if test="key('flows-to', @to)[@from = $hub]">
      <path d="M{$x - 64} {$row-height div 2}h28V{$y}h30"/>
      <path class="head" d="M{$x} {$y}l-8 -4v8z"/>
    </xsl:if>
    <xsl:apply-templates select="@to" mode="box">
      <xsl:with-param name="x" select="$x"/>
      <xsl:with-param name="y" select="$y"/>
      <xsl:with-param name="class" select="'main'"/>
    </xsl:apply-templates>
    <xsl:if test="$others">
      <path d="M{$right + 44} {$y}h-38"/>
      <path class="head" d="M{$right} {$y}l8 -4v8z"/>
    </xsl:if>
    <xsl:for-each select="$others[position() &lt;= $most-sources]">
      <xsl:apply-templates select="@from" mode="box">
        <xsl:with-param name="x" select="$right + 44 + (position() - 1) * ($box-width + 4)"/>
        <xsl:with-param name="y" select="$y"/>
      </xsl:apply-templates>
    </xsl:for-each>
    <xsl:if test="count($others) > $most-sources">
      <text x="{$right + 44 + ($most-sources + 0.5) * ($box-width + 4)}" y="{$y + 4}">and <xsl:value-of select="count($others) - $most-sources"/> more</text>
    </xsl:if>
  </xsl:template>

  <!-- A dataset's name in a box whose left edge has its middle at $x and $y. -->
  <xsl:template match="@*" mode="box" xmlns="http://www.w3.org/2000/svg">
    <xsl:param name="x"/>
    <xsl:param name="y"/>
    <xsl:param name="class" select="'input'"/>
    <xsl:variable name="name" select="string()"/>
    <xsl:variable name="box">
      <rect x="{$x}" y="{$y - 11}" width="{$box-width}" height="22" rx="4"/>
      <text x="{$x + $box-width div 2}" y="{$y + 4}">
        <xsl:if test="string-length($name) > 8">
          <xsl:attribute name="textLength"><xsl:value-of select="$box-width - 8"/></xsl:attribute>
          <xsl:attribute name="lengthAdjust">spacingAndGlyphs</xsl:attribute>
        </xsl:if>
        <xsl:apply-templates select="."/>
      </text>
    </xsl:variable>
    <xsl:for-each select="$study">
      <xsl:variable name="dataset" select="key('dataset-named', $name)[1]"/>
      <xsl:choose>
        <xsl:when test="$dataset">
          <a class="{$class}"><xsl:apply-templates select="$dataset" mode="href"/><xsl:copy-of select="$box"/></a>
        </xsl:when>
        <xsl:when test="$sdtm-address and not(starts-with($name, 'AD'))">
          <a class="outside" href="{$sdtm-address}#{$name}"><xsl:copy-of select="$box"/></a>
        </xsl:when>
        <xsl:otherwise><g class="outside"><xsl:copy-of select="$box"/></g></xsl:otherwise>
      </xsl:choose>
    </xsl:for-each>
  </xsl:template>

</xsl:stylesheet>
