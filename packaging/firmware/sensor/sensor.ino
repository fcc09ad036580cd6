// emgd's sensor sketch, for an Uno or a Nano: a MyoWare or BioAmp on A0 and onwards, or Saggio's seven
// inputs on a Nano's A0 to A6. ../README.md gives the frame. This is no certified medical device.
#include <Arduino.h>
#include <avr/sleep.h>
#include <util/crc16.h>

const uint8_t CHANNELS = 7;         // 1 to 8. An input with nothing on it sends noise, which no site need read.
const unsigned long BAUD = 500000;  // exact at 16 MHz
const unsigned long RATE = 1000;
const uint8_t SYNC = 0xE6, VERSION = 1;

static_assert(CHANNELS >= 1 && CHANNELS <= 8, "eight conversions of 104 us fill a millisecond");

volatile uint16_t values[CHANNELS];
volatile uint8_t channel, tick;
volatile bool complete;

void convert(uint8_t input) {
  channel = input;
  ADMUX = _BV(REFS0) | input;  // against the supply
  ADCSRA |= _BV(ADSC);
}

// The timer counts every frame, sent or not, so that emgd sees any that is missed.
ISR(TIMER1_COMPA_vect) {
  tick++;
  complete = false;
  convert(0);
}

ISR(ADC_vect) {
  values[channel] = ADC;
  if (channel + 1 < CHANNELS) convert(channel + 1);
  else complete = true;
}

void setup() {
  Serial.begin(BAUD);
  TIMSK0 = 0;  // millis() is not needed, and its interrupt would delay some samples
  ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
  TCCR1A = 0;
  TCCR1B = _BV(WGM12) | _BV(CS11);  // count to OCR1A, at an eighth of the clock
  OCR1A = F_CPU / 8 / RATE - 1;
  TCNT1 = 0;
  TIMSK1 = _BV(OCIE1A);
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
}

void loop() {
  uint8_t frame[5 + 2 * CHANNELS], size = 0;
  cli();
  if (!complete) {
    sei();  // takes effect after the next instruction, so no interrupt is slept through
    sleep_cpu();
    return;
  }
  complete = false;
  frame[size++] = SYNC;
  frame[size++] = VERSION << 4 | CHANNELS;
  frame[size++] = tick;
  for (uint8_t input = 0; input < CHANNELS; input++) {
    frame[size++] = highByte(values[input]);
    frame[size++] = lowByte(values[input]);
  }
  sei();
  uint16_t crc = 0xFFFF;
  for (uint8_t at = 0; at < size; at++) crc = _crc_xmodem_update(crc, frame[at]);
  frame[size++] = highByte(crc);
  frame[size++] = lowByte(crc);
  Serial.write(frame, size);
}
