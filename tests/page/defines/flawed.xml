<?xml version="1.0" encoding="UTF-8"?>
<!-- A Define-XML 2.0 draft with repeated names, dangling references and cycles. -->
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.0"
  xmlns:xlink="http://www.w3.org/1999/xlink"
  FileOID="FLAWED" FileType="Snapshot" ODMVersion="1.3.2" CreationDateTime="2025-01-01T00:00:00">
<Study OID="FLAWED">
<GlobalVariables><StudyName>FLAWED</StudyName><StudyDescription>An invented study</StudyDescription><ProtocolName>FLAWED-01</ProtocolName></GlobalVariables>
<MetaDataVersion OID="MDV" Name="Definitions" def:DefineVersion="2.0.0">
<def:SupplementalDoc><def:DocumentRef leafID="NO.LEAF"/></def:SupplementalDoc>
<def:ValueListDef OID="VL.LOOP">
  <ItemRef ItemOID="IT.LOOP" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.A"/></ItemRef>
  <ItemRef ItemOID="IT.TWIN" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.A"/></ItemRef>
  <ItemRef ItemOID="IT.TWIN" Mandatory="No"><def:WhereClauseRef WhereClauseOID="NO.WHERE"/></ItemRef>
</def:ValueListDef>
<def:ValueListDef OID="VL.ISLAND"><ItemRef ItemOID="IT.ISLAND" Mandatory="No"/></def:ValueListDef>
<def:WhereClauseDef OID="WC.A">
  <RangeCheck def:ItemOID="NO.SUBJECT" Comparator="EQ" SoftHard="Soft"><CheckValue>A</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.SPARE">
  <RangeCheck def:ItemOID="IT.TERM" Comparator="EQ" SoftHard="Soft"><CheckValue>SPARE</CheckValue></RangeCheck>
</def:WhereClauseDef>
<ItemGroupDef OID="IG.AE" Name="AE" def:CommentOID="NO.COMMENT">
  <ItemRef ItemOID="IT.TERM" Mandatory="No"/><ItemRef ItemOID="IT.TWIN" Mandatory="No"/>
  <ItemRef ItemOID="IT.LOOP" Mandatory="No"/><ItemRef ItemOID="IT.BROKEN" Mandatory="No"/>
  <ItemRef ItemOID="NO.ITEM" MethodOID="NO.METHOD"/>
  <ItemRef/>
</ItemGroupDef>
<ItemGroupDef OID="IG.AE2" Name="AE"><ItemRef ItemOID="IT.TERM" Mandatory="No"/></ItemGroupDef>
<ItemGroupDef OID="IG.AE" Name="section-study"/>
<ItemGroupDef/>
<ItemDef OID="IT.TERM" Name="AETERM"><Description><TranslatedText xml:lang="en">Reported Term</TranslatedText></Description><CodeListRef CodeListOID="CL.A"/></ItemDef>
<ItemDef OID="IT.TERM" Name="AETERM"><Description><TranslatedText xml:lang="en">Shadowed by its OID</TranslatedText></Description></ItemDef>
<ItemDef OID="IT.TWIN" Name="AETERM"><Description><TranslatedText xml:lang="en">Twin by name</TranslatedText></Description><CodeListRef CodeListOID="CL.B"/></ItemDef>
<ItemDef OID="IT.LOOP" Name="LOOP"><Description><TranslatedText xml:lang="en">Refines itself</TranslatedText></Description><CodeListRef CodeListOID="CL.A"/><def:ValueListRef ValueListOID="VL.LOOP"/></ItemDef>
<ItemDef OID="IT.BROKEN" Name="BROKEN"><Description><TranslatedText xml:lang="en">Points nowhere</TranslatedText></Description><CodeListRef CodeListOID="NO.CODELIST"/><def:ValueListRef ValueListOID="NO.LIST"/></ItemDef>
<ItemDef OID="IT.ISLAND" Name="ISLAND"><Description><TranslatedText xml:lang="en">Out of reach</TranslatedText></Description><CodeListRef CodeListOID="CL.B"/><def:ValueListRef ValueListOID="VL.ISLAND"/></ItemDef>
<CodeList OID="CL.A" Name="Answer"><EnumeratedItem CodedValue="YES"/></CodeList>
<CodeList OID="CL.B" Name="Answer"><EnumeratedItem CodedValue="NO"/></CodeList>
<CodeList OID="CL.B" Name="Answer"><EnumeratedItem CodedValue="MAYBE"/></CodeList>
<CodeList OID="CL.C" Name="回答"><EnumeratedItem CodedValue="はい"/></CodeList>
<MethodDef OID="MT.SPARE"><Description><TranslatedText xml:lang="en">A method that nothing uses.</TranslatedText></Description></MethodDef>
<def:CommentDef OID="COM.SPARE"><Description><TranslatedText xml:lang="en">A comment that nothing uses.</TranslatedText></Description></def:CommentDef>
<vendor:Note xmlns:vendor="urn:example:vendor" Reviewed="No">Added by another tool.</vendor:Note>
</MetaDataVersion>
</Study>
</ODM>
