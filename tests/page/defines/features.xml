<?xml version="1.0" encoding="UTF-8"?>
<!-- The rarer things that Define-XML 2.1 allows. -->
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.1"
  xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:arm="http://www.cdisc.org/ns/arm/v1.0"
  FileOID="FEATURES" FileType="Snapshot" ODMVersion="1.3.2" CreationDateTime="2025-01-01T00:00:00" def:Context="Other">
<Study OID="FEATURES">
<GlobalVariables><StudyName>FEATURES</StudyName><StudyDescription>An invented study</StudyDescription><ProtocolName>FEATURES-01</ProtocolName></GlobalVariables>
<MetaDataVersion OID="MDV" Name="Definitions" def:DefineVersion="2.1.0">
<def:Standards>
  <def:Standard OID="STD.IG" Name="SDTMIG" Type="IG" Version="3.4" Status="Final"/>
  <def:Standard OID="STD.CT" Name="CDISC/NCI" Type="CT" PublishingSet="SDTM" Version="2024-03-29" Status="Final"/>
</def:Standards>
<def:AnnotatedCRF><def:DocumentRef leafID="LF.CRF"/></def:AnnotatedCRF>
<def:SupplementalDoc><def:DocumentRef leafID="LF.GUIDE"/></def:SupplementalDoc>
<def:ValueListDef OID="VL.RESULT">
  <Description><TranslatedText xml:lang="en">Results by test</TranslatedText></Description>
  <ItemRef ItemOID="IT.HEIGHT" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.HEIGHT"/></ItemRef>
  <ItemRef ItemOID="IT.PRESSURE" Mandatory="No" MethodOID="MT.MEAN"><def:WhereClauseRef WhereClauseOID="WC.PRESSURE"/><def:WhereClauseRef WhereClauseOID="WC.ABROAD"/></ItemRef>
  <ItemRef ItemOID="IT.OTHER" Mandatory="No" def:HasNoData="Yes"><def:WhereClauseRef WhereClauseOID="WC.COMPARED"/></ItemRef>
  <ItemRef ItemOID="IT.LENGTH" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.UNIT"/></ItemRef>
</def:ValueListDef>
<def:ValueListDef OID="VL.UNIT">
  <ItemRef ItemOID="IT.HEIGHT.UNIT" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.HEIGHT"/></ItemRef>
</def:ValueListDef>
<def:ValueListDef OID="VL.QVAL">
  <ItemRef ItemOID="IT.ARMSIDE" Mandatory="No" KeySequence="3"><def:WhereClauseRef WhereClauseOID="WC.ARMSIDE"/></ItemRef>
</def:ValueListDef>
<def:WhereClauseDef OID="WC.HEIGHT">
  <RangeCheck def:ItemOID="IT.TESTCD" Comparator="EQ" SoftHard="Soft"><CheckValue>HEIGHT</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.PRESSURE">
  <RangeCheck def:ItemOID="IT.TESTCD" Comparator="IN" SoftHard="Soft"><CheckValue>SYSBP</CheckValue><CheckValue>DIABP</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.ABROAD" def:CommentOID="COM.JOIN">
  <RangeCheck def:ItemOID="IT.TESTCD" Comparator="EQ" SoftHard="Soft"><CheckValue>MAP</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="IT.COUNTRY" Comparator="NOTIN" SoftHard="Soft"><CheckValue>CAN</CheckValue><CheckValue>MEX</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.COMPARED">
  <RangeCheck def:ItemOID="IT.TESTCD" Comparator="NE" SoftHard="Soft"><CheckValue>MAP</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="IT.AGE" Comparator="GT" SoftHard="Soft"><CheckValue>17</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="IT.AGE" Comparator="GE" SoftHard="Soft"><CheckValue>18</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="IT.AGE" Comparator="LT" SoftHard="Soft"><CheckValue>66</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="IT.AGE" Comparator="LE" SoftHard="Soft"><CheckValue>65</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.UNIT">
  <RangeCheck def:ItemOID="IT.UNIT" Comparator="EQ" SoftHard="Soft"><CheckValue>cm</CheckValue></RangeCheck>
</def:WhereClauseDef>
<def:WhereClauseDef OID="WC.ARMSIDE">
  <RangeCheck def:ItemOID="IT.QNAM" Comparator="EQ" SoftHard="Soft"><CheckValue>ARMSIDE</CheckValue></RangeCheck>
</def:WhereClauseDef>
<ItemGroupDef OID="IG.DM" Name="DM" Repeating="Yes" Purpose="Tabulation" def:Structure="One record per subject" def:ArchiveLocationID="LF.DM" def:StandardOID="STD.IG" def:CommentOID="COM.DM">
  <Description><TranslatedText xml:lang="en">Demographics</TranslatedText></Description>
  <ItemRef ItemOID="IT.AGE" Mandatory="Yes" OrderNumber="10" MethodOID="MT.AGE"/>
  <ItemRef ItemOID="IT.USUBJID" Mandatory="Yes" OrderNumber="1" Role="Identifier" KeySequence="1"/>
  <ItemRef ItemOID="IT.COUNTRY" Mandatory="Yes" OrderNumber="2"/>
  <ItemRef ItemOID="IT.BRTHDTC" Mandatory="Yes" OrderNumber="3"/>
  <def:Class Name="SPECIAL PURPOSE"/>
  <def:leaf ID="LF.DM" xlink:href="dm.xpt"><def:title>dm.xpt</def:title></def:leaf>
</ItemGroupDef>
<ItemGroupDef OID="IG.VS" Name="VS" Repeating="Yes" Purpose="Tabulation" def:Structure="One record per test" def:ArchiveLocationID="LF.VS">
  <Description><TranslatedText xml:lang="en">Vital Signs</TranslatedText></Description>
  <ItemRef ItemOID="IT.USUBJID" Mandatory="Yes" KeySequence="1"/>
  <ItemRef ItemOID="IT.TESTCD" Mandatory="Yes" KeySequence="2"/>
  <ItemRef ItemOID="IT.RESULT" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.UNIT" Mandatory="Yes"/>
  <def:Class Name="FINDINGS"/>
  <def:leaf ID="LF.VS" xlink:href="vs.xpt"><def:title>vs.xpt</def:title></def:leaf>
</ItemGroupDef>
<ItemGroupDef OID="IG.SUPPVS" Name="SUPPVS" Repeating="Yes" Purpose="Tabulation" def:Structure="One record per qualifier" def:ArchiveLocationID="LF.SUPPVS">
  <Description><TranslatedText xml:lang="en">Qualifiers of VS</TranslatedText></Description>
  <ItemRef ItemOID="IT.USUBJID" Mandatory="Yes" KeySequence="1"/>
  <ItemRef ItemOID="IT.QNAM" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.QVAL" Mandatory="Yes"/>
  <def:Class Name="RELATIONSHIP"/>
  <def:leaf ID="LF.SUPPVS" xlink:href="suppvs.xpt"><def:title>suppvs.xpt</def:title></def:leaf>
</ItemGroupDef>
<ItemGroupDef OID="IG.XV" Name="XV" Repeating="Yes" Purpose="Tabulation" def:Structure="One record per test" def:ArchiveLocationID="LF.XV" def:IsNonStandard="Yes" def:HasNoData="Yes">
  <Description><TranslatedText xml:lang="en">Home Vital Signs</TranslatedText></Description>
  <ItemRef ItemOID="IT.TESTCD" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.RESULT" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.XVAGE" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.XVAGE2" Mandatory="Yes"/>
  <ItemRef ItemOID="IT.XVTERM" Mandatory="Yes" def:IsNonStandard="Yes"/>
  <Alias Context="DomainDescription" Name="Measured at home"/>
  <def:Class Name="FINDINGS"><def:SubClass Name="TIME-TO-EVENT" ParentClass="FINDINGS"/></def:Class>
  <def:leaf ID="LF.XV" xlink:href="xv.xpt"><def:title>xv.xpt</def:title></def:leaf>
</ItemGroupDef>
<ItemDef OID="IT.USUBJID" Name="USUBJID" DataType="text" Length="12">
  <Description><TranslatedText xml:lang="en">Unique Subject Identifier</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.AGE" Name="AGE" DataType="integer" Length="3">
  <Description><TranslatedText xml:lang="en">Age</TranslatedText><TranslatedText xml:lang="ja">年齢</TranslatedText></Description>
  <def:Origin Type="Derived" Source="Sponsor"/>
</ItemDef>
<ItemDef OID="IT.BRTHDTC" Name="BRTHDTC" DataType="date">
  <Description><TranslatedText xml:lang="en">Date of Birth</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.COUNTRY" Name="COUNTRY" DataType="text" Length="3">
  <Description><TranslatedText xml:lang="en">Country</TranslatedText></Description>
  <def:Origin Type="Collected" Source="Investigator">
    <def:DocumentRef leafID="LF.CRF">
      <def:PDFPageRef Type="PhysicalRef" PageRefs="3 5"/>
      <def:PDFPageRef Type="PhysicalRef" FirstPage="8" LastPage="9" Title="Relocation"/>
    </def:DocumentRef>
  </def:Origin>
  <def:Origin Type="Assigned" Source="Vendor"><Description><TranslatedText xml:lang="en">From the site list</TranslatedText></Description></def:Origin>
</ItemDef>
<ItemDef OID="IT.TESTCD" Name="VSTESTCD" DataType="text" Length="8">
  <Description><TranslatedText xml:lang="en">Test Code</TranslatedText></Description>
  <CodeListRef CodeListOID="CL.TESTCD"/>
</ItemDef>
<ItemDef OID="IT.RESULT" Name="VSORRES" DataType="text" Length="20">
  <Description><TranslatedText xml:lang="en">Result</TranslatedText></Description>
  <def:ValueListRef ValueListOID="VL.RESULT"/>
</ItemDef>
<ItemDef OID="IT.UNIT" Name="VSORRESU" DataType="text" Length="8">
  <Description><TranslatedText xml:lang="en">Unit of the Result</TranslatedText></Description>
  <def:ValueListRef ValueListOID="VL.UNIT"/>
</ItemDef>
<ItemDef OID="IT.HEIGHT" Name="VSORRES" DataType="float" Length="5" SignificantDigits="1" def:DisplayFormat="5.1">
  <Description><TranslatedText xml:lang="en">Standing Height</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.PRESSURE" Name="VSORRES" DataType="integer" Length="3">
  <Description><TranslatedText xml:lang="en">Blood Pressure</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.OTHER" Name="VSORRES" DataType="text" Length="20">
  <Description><TranslatedText xml:lang="en">Any Other Result</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.LENGTH" Name="VSORRES" DataType="float" Length="5">
  <Description><TranslatedText xml:lang="en">Any Length</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.HEIGHT.UNIT" Name="VSORRESU" DataType="text" Length="2">
  <Description><TranslatedText xml:lang="en">Unit of Height</TranslatedText></Description>
  <CodeListRef CodeListOID="CL.UNIT"/>
</ItemDef>
<ItemDef OID="IT.QNAM" Name="QNAM" DataType="text" Length="8">
  <Description><TranslatedText xml:lang="en">Qualifier Name</TranslatedText></Description>
</ItemDef>
<ItemDef OID="IT.QVAL" Name="QVAL" DataType="text" Length="20">
  <Description><TranslatedText xml:lang="en">Qualifier Value</TranslatedText></Description>
  <def:ValueListRef ValueListOID="VL.QVAL"/>
</ItemDef>
<ItemDef OID="IT.ARMSIDE" Name="ARMSIDE" DataType="text" Length="5">
  <Description><TranslatedText xml:lang="en">Arm Used</TranslatedText></Description>
  <CodeListRef CodeListOID="CL.SIDE"/>
</ItemDef>
<ItemDef OID="IT.XVAGE" Name="XVAGE" DataType="integer" Length="3">
  <Description><TranslatedText xml:lang="en">Age at Home Visit</TranslatedText></Description>
  <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">DM.AGE, or else EX.AGE.</TranslatedText></Description></def:Origin>
</ItemDef>
<ItemDef OID="IT.XVAGE2" Name="XVAGE2" DataType="integer" Length="3">
  <Description><TranslatedText xml:lang="en">Age, Repeated</TranslatedText></Description>
  <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">XVAGE</TranslatedText></Description></def:Origin>
</ItemDef>
<ItemDef OID="IT.XVTERM" Name="XVTERM" DataType="text" Length="80">
  <Description><TranslatedText xml:lang="en">Symptom</TranslatedText></Description>
  <CodeListRef CodeListOID="CL.MEDDRA"/>
  <Alias Context="Sponsor" Name="SYMPTOM"/>
</ItemDef>
<CodeList OID="CL.TESTCD" Name="Test Code" DataType="text" def:StandardOID="STD.CT">
  <CodeListItem CodedValue="HEIGHT"><Decode><TranslatedText>Height</TranslatedText></Decode><Alias Context="nci:ExtCodeID" Name="C25347"/></CodeListItem>
  <CodeListItem CodedValue="SYSBP"><Decode><TranslatedText>Systolic</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="DIABP"><Decode><TranslatedText>Diastolic</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="MAP"><Decode><TranslatedText>Mean Arterial</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="PULSE"><Decode><TranslatedText>Pulse Rate</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="GRIP" def:ExtendedValue="Yes"><Decode><TranslatedText>Grip Strength</TranslatedText></Decode></CodeListItem>
  <Alias Context="nci:ExtCodeID" Name="C66741"/>
</CodeList>
<CodeList OID="CL.UNIT" Name="Unit" DataType="text">
  <CodeListItem CodedValue="cm"><Decode><TranslatedText>Centimetre</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="in"><Decode><TranslatedText>Inch</TranslatedText></Decode></CodeListItem>
</CodeList>
<CodeList OID="CL.SIDE" Name="Side" DataType="text" def:IsNonStandard="Yes">
  <Description><TranslatedText xml:lang="en">Sides of the body</TranslatedText></Description>
  <EnumeratedItem CodedValue="RIGHT" OrderNumber="2" Rank="20"><Alias Context="Sponsor" Name="R"/></EnumeratedItem>
  <EnumeratedItem CodedValue="LEFT" OrderNumber="1" Rank="10"><Description><TranslatedText xml:lang="en">As the subject sees it</TranslatedText></Description></EnumeratedItem>
</CodeList>
<CodeList OID="CL.MEDDRA" Name="Symptoms" DataType="text"><ExternalCodeList Dictionary="MedDRA" Version="27.0" href="https://example.org/meddra"/></CodeList>
<MethodDef OID="MT.AGE" Name="Age at consent" Type="Computation">
  <Description><TranslatedText xml:lang="en">&#10;Whole years since birth.&#10;  Missing if either date is partial.&#10;  </TranslatedText></Description>
  <FormalExpression Context="SAS">age = floor(days / 365.25);</FormalExpression>
  <FormalExpression Context="R">age &lt;- days %/% 365.25</FormalExpression>
</MethodDef>
<MethodDef OID="MT.MEAN" Name="Mean" Type="Computation"><Description><TranslatedText xml:lang="en">The mean of three readings.</TranslatedText></Description></MethodDef>
<def:CommentDef OID="COM.JOIN"><Description><TranslatedText xml:lang="en">Join DM by USUBJID.</TranslatedText></Description></def:CommentDef>
<def:CommentDef OID="COM.DM">
  <Description><TranslatedText xml:lang="en">Screen failures are left out.</TranslatedText></Description>
  <def:DocumentRef leafID="LF.GUIDE"><def:PDFPageRef Type="NamedDestination" PageRefs="Section#202"/></def:DocumentRef>
</def:CommentDef>
<def:leaf ID="LF.CRF" xlink:href="acrf.pdf"><def:title>Annotated CRF</def:title></def:leaf>
<def:leaf ID="LF.GUIDE" xlink:href="docs/study guide.pdf"><def:title>Guide</def:title></def:leaf>
<arm:AnalysisResultDisplays>
  <arm:ResultDisplay OID="RD.1" Name="Table 14.1">
    <Description><TranslatedText xml:lang="en">Height at Baseline</TranslatedText></Description>
    <arm:AnalysisResult OID="AR.1" ParameterOID="IT.TESTCD" AnalysisReason="SPECIFIED IN SAP" AnalysisPurpose="EXPLORATORY OUTCOME MEASURE">
      <Description><TranslatedText xml:lang="en">Mean height</TranslatedText></Description>
      <arm:AnalysisDatasets>
        <arm:AnalysisDataset ItemGroupOID="IG.XV"><def:WhereClauseRef WhereClauseOID="WC.HEIGHT"/><arm:AnalysisVariable ItemOID="IT.RESULT"/></arm:AnalysisDataset>
      </arm:AnalysisDatasets>
      <arm:Documentation><Description><TranslatedText xml:lang="en">Summary statistics.</TranslatedText></Description></arm:Documentation>
      <arm:ProgrammingCode Context="SAS 9.4"><arm:Code>proc means;&#10;  var height;&#10;run;</arm:Code></arm:ProgrammingCode>
    </arm:AnalysisResult>
  </arm:ResultDisplay>
</arm:AnalysisResultDisplays>
</MetaDataVersion>
</Study>
</ODM>
