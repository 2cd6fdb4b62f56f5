import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { renderTable } from '../../../src/formats/tables/renderTable.js';

const render = (format, text) =>
  renderTable({ caption: '', header: ['patient', 'value'], body: [[text, -0.25]], footer: [['mean', null]] }, format);

it.each(['=1+1', '+1', '-1', '@SUM(A1)', ' =1', '\t1', '＝1', '=A1,"x"\n=B1'])(
  'keeps %j from being a formula in CSV',
  (text) => {
    expect(parse(render('CSV', text))).toEqual([
      ['patient', 'value'],
      [`'${text}`, '-0.25'],
      ['mean', ''],
    ]);
  },
);

it('quotes a semicolon, which some spreadsheets split on', () => {
  expect(render('CSV', 'a;=1')).toContain('"a;=1",');
});

it.each([
  ['a|b\nc', 'a\\|b c'],
  ['<b>*x*</b>', '\\<b\\>\\*x\\*\\</b\\>'],
  ['[x](https://a) www.b', '\\[x\\](https\\://a) www\\.b'],
  ['_x_ chb_01', '\\_x\\_ chb_01'],
])('keeps %j from being Markdown', (text, escaped) => {
  expect(render('MARKDOWN', text)).toBe(
    `| patient | value |\n| --- | ---: |\n| ${escaped} | -0.250 |\n| mean | n/a |\n`,
  );
});

it.each([
  ['\\input{x}', '\\textbackslash{}input\\{x\\}'],
  ['50% a&b_c $^^', '50\\% a\\&b\\_c \\$\\textasciicircum{}\\textasciicircum{}'],
  [' [2cm]', '{[}2cm]'],
])('keeps %j from being LaTeX', (text, escaped) => {
  expect(render('LATEX', text).split('\n')[4]).toBe(`${escaped} & -0.250 \\\\`);
});

it.each(['TEXT', 'MARKDOWN', 'LATEX'])('passes no terminal escape through %s', (format) => {
  expect(render(format, 'a\u001b[2Jb')).not.toContain('\u001b');
});
