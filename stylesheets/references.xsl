<?xml version="1.0" encoding="UTF-8"?>
<!-- Writes a method or a predecessor with each variable's name as a link.
     Given: the text, and the dataset that it is about. -->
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

  <xsl:key name="item-named" match="odm:ItemDef | odm12:ItemDef" use="@Name"/>

  <!--
    Calls the template "reference" for each name in a text. With $write, the words between the names
    are written too. Without it, the result is a list of link elements, for traceability.xsl.
    $self is the name of the variable that the text is about.
  -->
  <xsl:template name="references">
    <xsl:param name="text"/>
    <xsl:param name="dataset" select="/.."/>
    <xsl:param name="self" select="''"/>
    <xsl:param name="write" select="true()"/>
    <!-- Only capitals, digits, dots and underscores are left, so a sentence has few words. -->
    <xsl:variable name="capitals" select="translate(translate($text, &quot;'&quot;, ' '),
      'abcdefghijklmnopqrstuvwxyz!&quot;#$%&amp;()*+,-/:;&lt;=>?@[\]^`{|}~',
      '                                                       ')"/>
    <xsl:variable name="foreign" select="translate(normalize-space($capitals), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._ ', '')"/>
    <xsl:variable name="words">
      <xsl:choose>
        <xsl:when test="$foreign"><xsl:value-of select="translate($capitals, $foreign, concat($blanks, $blanks, $blanks, $blanks))"/></xsl:when>
        <xsl:otherwise><xsl:value-of select="$capitals"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:call-template name="next-reference">
      <xsl:with-param name="text" select="$text"/>
      <xsl:with-param name="words" select="concat(normalize-space($words), ' ')"/>
      <xsl:with-param name="dataset" select="$dataset"/>
      <xsl:with-param name="self" select="string($self)"/>
      <xsl:with-param name="write" select="$write"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="next-reference">
    <xsl:param name="text"/>
    <xsl:param name="words"/>
    <xsl:param name="dataset"/>
    <xsl:param name="self"/>
    <xsl:param name="write"/>
    <xsl:param name="depth" select="0"/>
    <xsl:variable name="token" select="substring-before($words, ' ')"/>
    <xsl:choose>
      <!-- Processors limit recursion, so the end of a very long text is left plain. -->
      <xsl:when test="not($token) or $depth > 400 or not(contains($text, $token))">
        <xsl:if test="$write"><xsl:value-of select="$text"/></xsl:if>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="length" select="string-length($token)"/>
        <xsl:variable name="word" select="substring($token, 1, $length - (substring($token, $length) = '.'))"/>
        <xsl:if test="$write"><xsl:value-of select="substring-before($text, $token)"/></xsl:if>
        <xsl:choose>
          <xsl:when test="$length > 1 and (contains($word, '.') or key('item-named', $word))">
            <xsl:call-template name="reference">
              <xsl:with-param name="word" select="$word"/>
              <xsl:with-param name="dataset" select="$dataset"/>
              <xsl:with-param name="self" select="$self"/>
              <xsl:with-param name="write" select="$write"/>
            </xsl:call-template>
            <xsl:if test="$write and $word != $token">.</xsl:if>
          </xsl:when>
          <xsl:when test="$write"><xsl:value-of select="$token"/></xsl:when>
        </xsl:choose>
        <xsl:call-template name="next-reference">
          <xsl:with-param name="text" select="substring-after($text, $token)"/>
          <xsl:with-param name="words" select="substring-after($words, ' ')"/>
          <xsl:with-param name="dataset" select="$dataset"/>
          <xsl:with-param name="self" select="$self"/>
          <xsl:with-param name="write" select="$write"/>
          <xsl:with-param name="depth" select="$depth + 1"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- One word: DATASET.VARIABLE, or the name of another variable of the same dataset. -->
  <xsl:template name="reference">
    <xsl:param name="word"/>
    <xsl:param name="dataset"/>
    <xsl:param name="self"/>
    <xsl:param name="write"/>
    <xsl:variable name="is-bare" select="not(contains($word, '.'))"/>
    <xsl:variable name="owner-name" select="concat(substring-before($word, '.'), $dataset[$is-bare]/@Name)"/>
    <xsl:variable name="name" select="concat(substring-after($word, '.'), substring($word, 1, 99 * $is-bare))"/>
    <xsl:variable name="owner" select="$dataset[$is-bare] | key('dataset-named', substring-before($word, '.'))[not($is-bare)][1]"/>
    <xsl:variable name="oids" select="key('item-named', $name)/@OID"/>
    <xsl:variable name="target" select="$owner/*[@ItemOID = $oids][1]"/>
    <xsl:variable name="is-self" select="$owner-name = $dataset/@Name and $name = $self"/>
    <!-- Of a dataset that this define does not have, only the form of the names can be judged. -->
    <xsl:variable name="is-outside" select="not($is-bare or $owner)
      and string-length($owner-name) > 1 and string-length($name) > 1 and not(contains($name, '.'))
      and not(translate(concat(substring($owner-name, 1, 2), substring($name, 1, 1)), 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', ''))
      and not(contains(' XPT SAS PDF CSV TXT XLS XLSX ', concat(' ', $name, ' ')))
      and (string-length($owner-name) = 2 or starts-with($owner-name, 'AD') or starts-with($owner-name, 'SUPP')
        or starts-with($name, substring($owner-name, 1, 2)))"/>
    <xsl:choose>
      <xsl:when test="$is-self or not($target or $is-outside)">
        <xsl:if test="$write"><xsl:value-of select="$word"/></xsl:if>
      </xsl:when>
      <xsl:when test="not($write)">
        <link dataset="{$owner-name}" variable="{$name}"/>
      </xsl:when>
      <xsl:when test="$target">
        <a class="source"><xsl:apply-templates select="$target" mode="href"/><xsl:value-of select="$word"/></a>
      </xsl:when>
      <xsl:when test="$sdtm-address and not(starts-with($owner-name, 'AD'))">
        <a class="source" href="{$sdtm-address}#{$word}"><xsl:value-of select="$word"/></a>
      </xsl:when>
      <xsl:otherwise><span class="source"><xsl:value-of select="$word"/></span></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A path or a web address. Anything else, such as javascript:, gives no links. -->
  <xsl:variable name="sdtm-address" select="substring(translate(substring-before(concat($sdtm-page, '#'), '#'), '\', '/'), 1,
    9999 * (not(contains($sdtm-page, ':')) or starts-with($sdtm-page, 'http') or starts-with($sdtm-page, 'file:')))"/>

  <!-- The text of a method or a predecessor, in each of its languages. -->
  <xsl:template match="*" mode="with-references">
    <xsl:param name="dataset" select="/.."/>
    <xsl:param name="self" select="''"/>
    <xsl:variable name="text"><xsl:call-template name="trimmed"/></xsl:variable>
    <xsl:variable name="linked">
      <xsl:call-template name="references">
        <xsl:with-param name="text" select="string($text)"/>
        <xsl:with-param name="dataset" select="$dataset"/>
        <xsl:with-param name="self" select="$self"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="position() = 1 and not(@xml:lang != 'en')"><xsl:copy-of select="$linked"/></xsl:when>
      <xsl:otherwise>
        <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
        <span>
          <xsl:if test="position() > 1"><xsl:attribute name="class">translation</xsl:attribute></xsl:if>
          <xsl:for-each select="@xml:lang">
            <xsl:attribute name="lang"><xsl:apply-templates select="."/></xsl:attribute>
          </xsl:for-each>
          <xsl:copy-of select="$linked"/>
        </span>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

</xsl:stylesheet>
