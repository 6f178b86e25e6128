<?xml version="1.0" encoding="UTF-8"?>
<!-- Writes the sponsor's colours as CSS, adjusted so that text stays legible.
     Given: the colour parameters. -->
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

  <xsl:template name="brand-colors">
    <xsl:text>:root{</xsl:text>
    <xsl:call-template name="brand-color">
      <xsl:with-param name="color" select="$accent-color"/>
      <xsl:with-param name="use" select="'accent'"/>
    </xsl:call-template>
    <xsl:call-template name="brand-color">
      <xsl:with-param name="color" select="$header-color"/>
      <xsl:with-param name="use" select="'header'"/>
    </xsl:call-template>
    <xsl:text>}</xsl:text>
  </xsl:template>

  <xsl:template name="brand-color">
    <xsl:param name="color"/>
    <xsl:param name="use"/>
    <xsl:variable name="digits" select="'0123456789abcdef'"/>
    <xsl:variable name="hex" select="translate($color, 'ABCDEF#', 'abcdef')"/>
    <xsl:if test="string-length($hex) = 6 and not(translate($hex, $digits, ''))">
      <xsl:call-template name="legible-color">
        <xsl:with-param name="use" select="$use"/>
        <xsl:with-param name="r" select="16 * string-length(substring-before($digits, substring($hex, 1, 1))) + string-length(substring-before($digits, substring($hex, 2, 1)))"/>
        <xsl:with-param name="g" select="16 * string-length(substring-before($digits, substring($hex, 3, 1))) + string-length(substring-before($digits, substring($hex, 4, 1)))"/>
        <xsl:with-param name="b" select="16 * string-length(substring-before($digits, substring($hex, 5, 1))) + string-length(substring-before($digits, substring($hex, 6, 1)))"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!--
    The header keeps its colour and gets black or white text. The accent colours links, so it is
    darkened for the light page and lightened for the dark one until its contrast is over 4.5:1.
  -->
  <xsl:template name="legible-color">
    <xsl:param name="use"/>
    <xsl:param name="r"/>
    <xsl:param name="g"/>
    <xsl:param name="b"/>
    <!-- Relative luminance, with a cubic in place of sRGB's power of 2.4. -->
    <xsl:variable name="luminance" select="(
        0.2126 * $r * (814 + $r * (174 + $r * 0.3053))
      + 0.7152 * $g * (814 + $g * (174 + $g * 0.3053))
      + 0.0722 * $b * (814 + $b * (174 + $b * 0.3053))) div (255 * 255 * 255)"/>
    <xsl:variable name="declaration" select="concat('--', $use, ':rgb(', $r, ',', $g, ',', $b, ');')"/>
    <xsl:choose>
      <xsl:when test="$use = 'header'">
        <xsl:value-of select="$declaration"/>
        <xsl:if test="$luminance > 0.179">--header-ink:#000;</xsl:if>
      </xsl:when>
      <xsl:otherwise>
        <xsl:if test="$use != 'accent-dark'">
          <xsl:choose>
            <xsl:when test="$luminance > 0.13">
              <xsl:call-template name="legible-color">
                <xsl:with-param name="use" select="'accent-light'"/>
                <xsl:with-param name="r" select="floor($r * 0.95)"/>
                <xsl:with-param name="g" select="floor($g * 0.95)"/>
                <xsl:with-param name="b" select="floor($b * 0.95)"/>
              </xsl:call-template>
            </xsl:when>
            <xsl:otherwise><xsl:value-of select="concat('--accent-light:', substring-after($declaration, ':'))"/></xsl:otherwise>
          </xsl:choose>
        </xsl:if>
        <xsl:if test="$use != 'accent-light'">
          <xsl:choose>
            <xsl:when test="$luminance &lt; 0.38">
              <xsl:call-template name="legible-color">
                <xsl:with-param name="use" select="'accent-dark'"/>
                <xsl:with-param name="r" select="ceiling($r * 0.95 + 12)"/>
                <xsl:with-param name="g" select="ceiling($g * 0.95 + 12)"/>
                <xsl:with-param name="b" select="ceiling($b * 0.95 + 12)"/>
              </xsl:call-template>
            </xsl:when>
            <xsl:otherwise><xsl:value-of select="concat('--accent-dark:', substring-after($declaration, ':'))"/></xsl:otherwise>
          </xsl:choose>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

</xsl:stylesheet>
