// The service tells a program which parameter to send. The page has a control for each, and names that instead.

import { say } from "../core/words.js";

// The first that matches is used.
const MENDS = [
  [/\bcolumn\.year=/, say("Put every series in the file on one timeline.", "파일에서 모든 항목의 기간을 맞추십시오.")],
  [
    /\bcolumn\.\S+=.*\(%\)"?(로 지정하십시오)?\.$/,
    say("Put (%) or (fraction) after its header in the file.", "파일의 머리글 뒤에 (%)나 (소수)를 적으십시오."),
  ],
  [
    /\bsheet=!/,
    say(
      'Give each period once, in order. Of two tables, give one\'s cells under "How to read this sheet".',
      '기간은 순서대로 한 번씩만 적고, 표가 둘이면 "읽기 설정"에 한 표의 셀 범위를 입력하십시오.',
    ),
  ],
  [
    /\bdecimal=(point|comma)|"decimal"|set decimal/,
    say(
      'Say how numbers are written under "How to read this sheet".',
      '"읽기 설정"에서 파일의 숫자 표기를 고르십시오.',
    ),
  ],
  [
    /\b(column|sum)\.[a-zA-Z항]/,
    say(
      'Under "Read as", pick a field for each line that counts, or press "Read only the lines picked above".',
      '"읽을 항목"에서 쓸 줄에는 항목을 고르고, 쓰지 않으려면 "위에서 고른 줄만 읽기"를 누르십시오.',
    ),
  ],
];

// Keeps what is wrong, and replaces the sentence that names a parameter.
export function inPageWords(words) {
  const [parameter, mend] = MENDS.find(([pattern]) => pattern.test(words)) ?? [];
  if (!parameter) return words;
  const fault = words.slice(0, words.search(parameter)).match(/^.*[.;](?= )/s)?.[0];
  return [fault?.replace(/;$/, "."), mend].filter(Boolean).join(" ");
}
