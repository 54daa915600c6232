/**
 * The part of the script that edits a list of objects as rows. The list's JSON stays the field's value, and
 * a control changes only its own member, so whatever no control can hold is sent back as it came.
 */
export const ROWS_SCRIPT = String.raw`
const entries = new WeakMap();
const isEntry = (it) => typeof it === 'object' && it !== null && !Array.isArray(it);
const rowsIn = (box) => all(':scope > .ui-entry', box);

function fillControl(control, value) {
  if (value === undefined || value === null || control.type === 'file') return;
  const textOf = (it) => typeof it === 'string' ? it : JSON.stringify(it);
  if (control.tagName === 'SELECT') {
    const chosen = [value].flat().map(textOf);
    for (const it of chosen) if (![...control.options].some((own) => own.value === it)) control.add(new Option(it, it));
    for (const option of control.options) option.selected = chosen.includes(option.value);
    return;
  }
  const text = textOf(value);
  control.value = control.type === 'datetime-local' ? text.replace(/Z$/, '') : text;
  if (control.value === '' && control.tagName === 'INPUT') Object.assign(control, { type: 'text', value: text });
  if (text === '') control.required = false;
}

function addRow(box, entry) {
  const row = all('template', box)[0].content.firstElementChild.cloneNode(true);
  entries.set(row, entry);
  for (const control of all('[data-member]', row))
    fillControl(control, control.dataset.member.split('.').reduce((it, key) => it?.[key], entry));
  box.lastElementChild.before(row);
  return row;
}

function numberRows(box) {
  rowsIn(box).forEach((row, i) => {
    row.setAttribute('aria-label', attribute(box, 'aria-label') + ' ' + (i + 1));
    for (const file of all('[type=file]', row)) file.name = box.previousElementSibling.name + '[' + i + '].' + file.dataset.member;
  });
}

function keepRows(box) {
  numberRows(box);
  box.previousElementSibling.value = JSON.stringify(rowsIn(box).map((row) => entries.get(row)));
}

function showRows() {
  for (const box of all('.ui-rows[hidden]')) {
    const source = box.previousElementSibling;
    let list;
    try {
      list = JSON.parse(source.value || '[]');
    } catch {}
    if (!Array.isArray(list) || !list.every(isEntry)) continue;
    if (source.required && source.value === '') source.value = '[]';
    Object.assign(source, { hidden: true, required: false });
    box.hidden = false;
    for (const entry of list) addRow(box, entry);
    numberRows(box);
  }
}

document.addEventListener('input', ({ target }) => {
  const row = target.closest('.ui-entry');
  if (!row || target.type === 'file') return;
  const path = target.dataset.member.split('.');
  const holder = path.slice(0, -1).reduce((it, key) => isEntry(it[key]) ? it[key] : (it[key] = {}), entries.get(row));
  holder[path.at(-1)] = target.multiple ? [...target.selectedOptions].map((it) => it.value) : target.value;
  keepRows(row.parentElement);
});

document.addEventListener('click', ({ target }) => {
  if (!target.matches('[data-row]')) return;
  const box = target.closest('.ui-rows');
  if (target.dataset.row === 'add') all('[data-member]', addRow(box, {}))[0].focus();
  else target.parentElement.remove(), box.lastElementChild.focus();
  keepRows(box);
});
`;
