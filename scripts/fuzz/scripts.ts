/** Random programs: every statement form, and calls of every function with arguments that may or may not fit. */
import { functions } from "../../src/lower/functions/table.js";
import type { Random } from "./driver.js";
import { expand, mutate, pick, RULES } from "./sources.js";

/** It stands in each string, key, name and comment that tries to become code. */
export const MARK = "escaped";

const NAMES = [...functions().keys()];

const PROGRAM_RULES: typeof RULES = {
  ...RULES,
  ROOT: "$VALUE ; $VALUE ; $LINE\n$VALUE ; $LINE;$LINE ; $LINE\n$LINE\n$LINE\nreturn $VALUE, t ; $LINE # $TEXT\n{$STRING: $VALUE}",
  LINE: "t = $VALUE ; t = $VALUE ; $TARGET = $VALUE ; $TARGET = $SMALL ; $TARGET $OPERATOR= $VALUE ; $TARGET, $TARGET = $VALUE, $VALUE ; t, *$TARGET = $VALUE ; $TARGET = $TARGET = $VALUE ; $CALL",
  TARGET: `t ; t ; a ; ${MARK} ; t[$ITEM] ; a$SUB ; $DATA[$ITEM] ; a.flat[$ITEM] ; a.T[$ITEM] ; t[$STRING]`,
  VALUE:
    "$DATA ; $DATA ; $CALL ; $CALL ; $CALL ; $CALL ; ($VALUE $OPERATOR $VALUE) ; ($VALUE $TEST $VALUE) ; $VALUE$SUB ; $VALUE.$PART ; ($VALUE if $VALUE else $VALUE) ; ($VALUE $LOGIC $VALUE) ; [*$VALUE, $VALUE] ; ($VALUE, $VALUE) ; $ANY ; $ODD",
  CALL: "$FUNCTION($VALUE) ; $FUNCTION($DATA) ; $FUNCTION($VALUE, $ARGUMENT) ; $FUNCTION($DATA, $ARGUMENT, $ARGUMENT) ; $FUNCTION($VALUE, $KEYWORD) ; $DATA$METHOD() ; $VALUE$METHOD($ARGUMENT) ; $VALUE$METHOD($KEYWORD) ; np.$UFUNC($DATA, $ARGUMENT) ; np.add.at($DATA, $INTS, $VALUE)",
  ARGUMENT: "$SMALL ; $SMALL ; $DATA ; $DATA ; $VALUE ; $INT ; ($SMALL, $INT) ; $ODD",
  KEYWORD: "axis=$ARGUMENT ; axis=$SMALL ; dtype=$DTYPE ; keepdims=True ; out=$DATA ; where=$MASK ; mode=$STRING",
  DATA: `a ; a ; a ; t ; t ; i ; j ; f ; h ; c ; m ; u ; w ; z ; o ; empty ; ${MARK}`,
  ODD: "None ; $STRING ; $DTYPE ; $LARGE ; 1j ; ... ; {$STRING: $VALUE} ; cfg ; cfg.$PART ; cfg[$STRING] ; text ; rows ; np ; range($INT) ; np.s_[$ITEM] ; np.r_[$ITEM, $ITEM] ; np.mgrid[$ITEM] ; 2 ** 10 ** 13",
  PART: `T ; shape ; size ; dtype ; real ; imag ; flat ; start ; constructor ; __proto__ ; ${MARK}`,
  DTYPE: "int ; float ; bool ; np.uint8 ; np.float16 ; np.complex64 ; 'int16' ; a.dtype",
  STRING: `'wrap' ; '__proto__' ; 'constructor' ; '${MARK}' ; '$TEXT' ; "$TEXT" ; """$TEXT\n\\$TEXT """`,
  TEXT: ["", '");', "');", "`", "${", "*/", "//", "</script>", "\u2028", "\u2029", "{}", "$&"]
    .map((text) => `${text}${MARK}()${text}`)
    .join(" ; "),
  OPERATOR: "+ ; - ; * ; / ; // ; % ; ** ; @ ; << ; >> ; $BITS",
  LOGIC: "and ; or ; is ; is not ; < 1 <",
  UFUNC: "add.reduce ; maximum.accumulate ; subtract.outer",
  FUNCTION: NAMES.filter((name) => /^[a-z]/.test(name)).join(" ; "),
  METHOD: NAMES.filter((name) => name.startsWith(".")).join(" ; "),
  // A size in between is valid, and would only make the case slow.
  LARGE: `big ; 9007199254740993 ; 18446744073709551616 ; 1099511627776 ; ${"9".repeat(400)}`,
};

export function randomScript(random: Random): string {
  let source = expand(random, PROGRAM_RULES, "ROOT", pick(random, [2, 3, 3, 4, 4, 5, 6]));
  while (random() < 0.15) source = mutate(random, source);
  return source;
}
