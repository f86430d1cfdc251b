//! Headers, separators, numbers and the lines around a table.

use crate::common::{
    assert_note, assert_read, assert_refusal, assert_refused, jobs, options, read,
};
use pmbound_io::read_bytes;

#[test]
fn headers_match_whatever_their_spelling() {
    for header in [
        "r,p,d,w,job",
        "r_j,p_j,d_j,w_j,id",
        "rdate,ptime,ddate,tw,Job_ID",
        "release,process time,due,weight,Job Number",
        "release date,Processing Time,Due Date,Weights,name",
        "release_times,duration,deadline,Priority,JOB",
        "Arrival_Time,Duration_min,\" DUE-DATE \",weight (w),job",
        "ReleaseDate,Processing time (p_j),due (d),w,Job #",
    ] {
        let problem = read(format!("{header}\n1,2,3,4,x\n"), "").expect(header);
        assert_eq!((jobs(&problem).as_str(), &*problem.job_name(0)), ("1 2 3 4", "x"), "{header}");
    }
}

#[test]
fn separators_and_layouts_are_detected() {
    let two = "0 6 0 2|0 4 0 3";
    assert_read(&[
        ("p;w\r6;2\r4;3", "", two),
        ("sep=;\np;w\n\n6;2\n;\n4;3\n", "", two),
        ("| p | w |\n|---|--:|\n| 6 | 2 |\n| 4 | 3 |", "", two),
        ("p, w\n6, 2\n4, \"3\"", "", two),
        ("# a, b; c\n#p w\n6\t2\n# note\n4  3 # last", "", two),
        ("job number  process time  weight\n\"a b\" 6 2\nc 4 3", "", two),
        ("job,p,w\n#1,6,2\n# 3,9,9\n#2,4,3", "", two),
        ("job,p,w\nP,6,2\nD,4,3", "", two),
        ("Orders\njob,P,D\nduration,6,4\nweight,2,3", "", two),
        ("p 6 4\nw 2 3", "", two),
        ("p j\tw j\n6\t2\n4\t3", "", two),
        ("```csv\np,w\n6,2\n4,3\n```", "", two),
        ("p,w,note\n6,2,\"two\nlines\"\n4,3", "", two),
        ("job,p,w\na,6,2\nb,4,3\nTotal,10,", "", two),
        ("job,a,b,Sum\np,6,4,10\nw,2,3,5", "", two),
        ("Dauer;Gewicht\n6;2\n4;3", "--columns p=dauer,w=Gewicht", two),
        ("Dauer;Gewicht\n6;2\n4;3", "--columns p,w", two),
        ("p,w,priority\n6,2,1\n4,3,1", "--columns -=Priority", two),
        ("p,duration,w\n1,6,2\n1,4,3", "--columns p=duration", two),
        ("2\nx 6 2\ny 4 3", "--columns -,p,w", two),
        ("2\n6 2\n4 3", "--columns p,w", two),
        ("p,w\n", "", ""),
    ]);
}

#[test]
fn what_is_wrong_or_ambiguous_is_named() {
    assert_refused(&[
        ("p,w\r\n\r\n6,2\r\n\r\n,3", "", "file: line 5, column 1 (`p`)..empty"),
        ("p,6,x\nw,2,3", "", "line 1, column 3..`x` is not a number"),
        ("p,duration\n1,2", "", "line 1, column 2..two columns..--columns p="),
        ("Dauer,w\n1,2", "", "`Dauer`..--columns p="),
        ("p,w\n1,2", "--columns d=Termin", "`Termin`..`p`, `w`"),
        ("r,p\n1,2", "--columns p,r", "means the release date"),
        ("1,2,3\n4,5,6", "--columns p,r", "3 cells..--columns has 2"),
        ("1 2", "--columns p,p", "twice"),
        ("1 2", "--columns r,w", "lacks p"),
        ("1 2", "--columns p,x", "`x` is no field"),
        ("p,w\n1,5,2", "", "line 2..3 cells"),
        ("p w x\n1 2 3\n1 3", "", "line 3..2 cells"),
        ("#\tp\tw\tx\n1\t2\t3\n", "--format tsv", "line 2..3 cells"),
        ("p,note\n1,\"open\n2,b\n3,c", "", "line 2..quote"),
        ("job,p\na,1\nTotal,5", "", "line 3..total"),
        ("job,p\na,1\nSubtotal,1\nb,2", "", "line 3..total"),
        ("job,p\na,1\n,1", "", "line 3..job name is empty"),
        ("2\n5\n7", "--columns p", "could be a job or the count"),
        ("3\n6 2\n4 3", "--columns p,w", "line 1..says 3 jobs..has 2"),
        ("6,2,\n4,3,1\n5,1,1", "--columns p,r,w", "line 1"),
        ("jobs: 3\np\n1", "", "says 3 jobs"),
        ("p\n-1", "", "line 2..negative"),
        ("p,r\n1,-1", "", "column 2..negative"),
        ("p,w\n1,-1", "", "column 2..negative"),
        ("p\n#REF!,", "--format csv", "spreadsheet's error"),
        ("p w\n#N/A 2\n1 2", "", "line 2..spreadsheet's error"),
        ("p,d,cost\n1,2,3\n1,3", "", "line 3..2 cells"),
        ("a,6\nb,4,3", "--columns id,p,w", "line 1..2 cells"),
        ("p\nNaN", "", "not a number"),
        ("p\n1", "--index 2", "--index"),
        (" \n", "", "empty"),
        ("p\n1\0", "", "not text"),
    ]);
}

#[test]
fn numbers_are_read_exactly_or_not_at_all() {
    assert_read(&[
        ("p;w\n1.234;0.5", "", "0 1.234 0 0.5"),
        ("p;w\n1.000E+03;1", "", "0 1000 0 1"),
        ("p;w\n1.234;0,5", "", "0 1234 0 0.5"),
        ("p;w\n1.234;1", "--decimal comma", "0 1234 0 1"),
        ("p,w\n1.234,1", "", "0 1.234 0 1"),
        ("p,w\n\"1,234,567\",\"1,234\"", "", "0 1234567 0 1234"),
        ("p;d\n1\u{a0}234,5;\u{2212}1'000", "", "0 1234.5 -1000 1"),
        ("p,d,w\n1.5E+3,-.25,6.000000000000000000000000", "", "0 1500 -0.25 6"),
        ("job,p\n,１２．５", "", "0 12.5 0 1"),
        ("p\n1,5\n2", "", "0 1.5 0 1|0 2 0 1"),
    ]);
    assert_refused(&[
        ("p;w\n1.234;1", "", "`1.234`..--decimal"),
        ("p\tw\n1,234\t1", "", "`1,234`..--decimal"),
        ("p,w\n\"1,234\",1", "", "`1,234`..--decimal"),
        ("p;w\n1.5;2,5", "", "`1.5` and `2,5`"),
        ("p;w\n1.5;1", "--decimal comma", "does not fit --decimal"),
        ("p\n0.3333333333333333", "", "9 decimals..--round"),
        ("p\n1e999999999", "", "limit"),
        ("p\n1000000000000001", "", "line 2..limit"),
        ("p\n999999999999999\n0.5", "", "line 2..times 10..fewer decimals"),
        ("p;w\n12 34;1", "", "not a number"),
    ]);
}

#[test]
fn counts_above_the_table_give_the_machines() {
    for above in
        ["# n m\n1 3", "# m n\n3 1", "n,m\n1,3", "machines,3", "# n = 1, m = 3", "1 3", "1\n3"]
    {
        let table = if above.contains(',') { "p,r,w\n1,2,3" } else { "p r w\n1 2 3" };
        let text = format!("{above}\n{table}");
        let problem = read_bytes("file", text.as_bytes(), &options("").unwrap()).expect(above);
        assert_eq!(problem.instance().machines(), 3, "{above}");
        assert_note(&read(&text, "").unwrap(), "--machines 2 overrides the file's 3");
    }
}

#[test]
fn encodings_give_the_same_jobs() {
    let text = "job\tp\nPièce\t6\n";
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let files: [Vec<u8>; 6] = [
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        text.chars().map(|c| c as u8).collect(),
    ];
    for file in files {
        let problem = read(file, "").unwrap();
        assert_eq!((jobs(&problem).as_str(), &*problem.job_name(0)), ("0 6 0 1", "Pièce"));
    }
    assert_refusal(read(b"\xD0\xCF\x11\xE0", ""), ".xls");
}

#[test]
fn late_lines_split_as_early_ones_do() {
    let block = "a 1\t2\n\"b c\" 3 4 # note\né\u{a0}5 6\n";
    let problem = read(format!("job p w\n{}", block.repeat(100)), "").unwrap();
    assert_eq!(jobs(&problem), ["0 1 0 2|0 3 0 4|0 5 0 6"; 100].join("|"));
}

#[test]
fn a_suspect_value_gets_a_note() {
    assert_note(&read("p\n1\n2\n4\n7", "").unwrap(), "sum of the others");
    assert_note(&read("p,d\n50000,46083", "").unwrap(), "read as a number");
    assert_note(&read("p,d", "").unwrap(), "no jobs");
    assert_note(&read("p,priority\n1,2", "").unwrap(), "higher number matters more");
}

#[test]
fn tabs_win_over_spaces_that_fit_the_last_row_by_chance() {
    let table = "job\tp (min)\tw\tnote\nsaw blade\t2\t3\task Ada\nhub cap nut\t4\t5\t";
    assert_read(&[(table, "", "0 2 0 3|0 4 0 5")]);
}
