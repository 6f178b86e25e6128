"""Excel workbooks (.xlsx, .xlsm), read and changed as the XML parts that they are made of."""
